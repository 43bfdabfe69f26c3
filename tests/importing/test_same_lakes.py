"""The window proposes that plainly equal lakes are one. The command line only lists them."""

import pytest

from tests.importing.support import imported

LOG = "Lake,Year,Carp harvest (kg)\n" + "".join(
    f"{lake},2019,900\n"
    for lake in (
        "Five Island Lake",
        "North Twin Lake",
        "Marble Lake",
        "Silver Lake (Palo Alto)",
        *["Silver Lake (Dickinson)"] * 2,
    )
)


def areas(lake, **choices):
    return imported(f"Lake,Area (ha)\n{lake},100\n", imported(LOG).project, name="areas.csv", **choices)


def measured(done):
    return [lake for lake, area in done.rows("lakes", "lake", "area_ha") if area]


@pytest.mark.parametrize(
    ("typed", "lake"),
    [("5 Island", "Five Island Lake"), ("N Twin", "North Twin Lake"), ("Silver", "Silver Lake (Dickinson)")],
)
def test_a_short_form_is_assumed_to_be_the_lake_only_where_that_is_asked_for(typed, lake):
    joined, apart = areas(typed, join_lakes=True), areas(typed)
    assert (measured(joined), measured(apart)) == ([lake], [typed])
    assert joined.assumed == apart.assumed == [("lake", "")]
    assert joined.plan.reading.aliases == {typed: lake}


@pytest.mark.parametrize(
    ("label", "lake"),
    [('"Silver" is Silver Lake (Palo Alto)', "Silver Lake (Palo Alto)"), ('Keep "Silver" apart', "Silver")],
)
def test_one_click_says_otherwise(label, lake):
    (assumption,) = areas("Silver", join_lakes=True).plan.findings.assumed
    offer = next(offer for offer in assumption.offers if offer.label == label)
    done = areas("Silver", join_lakes=True, **offer.changes)
    assert (measured(done), done.assumed) == ([lake], [])


def test_a_misspelling_is_not_plainly_the_same():
    assert measured(areas("Marbel Lake", join_lakes=True)) == ["Marbel Lake"]


def test_a_file_that_has_a_name_with_and_without_its_county_keeps_them_apart():
    done = imported("Lake,Area (ha)\nIowa Lake,100\nIowa Lake (Osceola),50\n", join_lakes=True)
    assert (len(measured(done)), done.assumed) == (2, [("lake", "")])
