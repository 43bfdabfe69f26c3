from carpdesk.project.near_names import similar_lakes


def test_a_lake_is_near_its_fuller_name_and_its_misspelling_but_not_its_neighbour():
    others = ["Silver", "Silver Lake (Dickinson)", "Sliver", "Little Silver", "Storm"]
    assert similar_lakes("Silver", others) == ["Silver Lake (Dickinson)", "Sliver"]
    assert similar_lakes("N Twin", ["North Twin Lake", "South Twin Lake"]) == ["North Twin Lake"]
