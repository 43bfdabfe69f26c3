from carpdesk.reports.chances import a_chance, chance_in_words


def test_no_chance_is_worded_as_certain():
    words = [chance_in_words(chance) for chance in (0, 0.004, 0.006, 0.994, 0.995, 1)]
    assert words == ["under 1%", "under 1%", "1%", "99%", "over 99%", "over 99%"]


def test_the_article_follows_the_sound():
    articles = [a_chance(chance).split()[0] for chance in (0.01, 0.08, 0.11, 0.18, 0.5, 0.85)]
    assert articles == ["a", "an", "an", "an", "a", "an"]
    assert a_chance(1) == "a chance over 99%"
