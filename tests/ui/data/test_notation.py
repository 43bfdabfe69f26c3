import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QLocale

from carpdesk.errors import UserError
from carpdesk.project.schema import TABLES
from carpdesk.ui.data._clipboard import as_block
from carpdesk.ui.data.notation import CellReader, Notation
from tests.helpers import snapshot_with

FISH = TABLES["fish"].field
US, GERMAN, UNKNOWN = Notation("metric", ".", False), Notation("metric", ",", True), Notation("metric")


@pytest.mark.parametrize(
    ("notation", "column", "typed", "value"),
    [
        (US, "date", "1 July 2018", "2018-07-01"),
        (US, "date", "7/1/2018", "2018-07-01"),
        (US, "date", "Jul 1, 2018", "2018-07-01"),
        (US, "date", "July 2018", "2018-07"),
        (US, "date", " 2018 ", "2018"),
        (GERMAN, "date", "7.1.2018", "2018-01-07"),
        (GERMAN, "date", "2018-07-01", "2018-07-01"),
        (UNKNOWN, "date", "25/1/2018", "2018-01-25"),
        (US, "weight_kg", "1,234", 1234),
        (US, "weight_kg", "1,234,567.5", 1234567.5),
        (US, "weight_kg", "1 234", 1234),
        (US, "weight_kg", ".5", 0.5),
        (US, "weight_kg", "100 lbs", 45.359237),
        (Notation("us"), "weight_kg", "100", 45.359237),
        (Notation("us"), "weight_kg", "100 kg", 100),
        (GERMAN, "weight_kg", "1,234", 1.234),
        (GERMAN, "weight_kg", "1.234,5", 1234.5),
        (GERMAN, "weight_kg", "1\N{NO-BREAK SPACE}234", 1234),
        (GERMAN, "weight_kg", "12.5", 12.5),
        (US, "count", "1,200", 1200),
        (US, "removed", "Y", 1),
        (US, "tag", "007", "007"),
        (US, "tag", "NA", "NA"),
        (US, "weight_kg", " ", None),
    ],
)
def test_what_is_typed(notation, column, typed, value):
    assert notation.read(FISH(column), typed) == pytest.approx(value)


@pytest.mark.parametrize(
    ("notation", "column", "typed", "why"),
    [
        (US, "weight_kg", "12,5", "could be misread"),
        (US, "weight_kg", "0,500", "could be misread"),
        (US, "weight_kg", "1.234,5", "could be misread"),
        (US, "weight_kg", "1,23,456", "could be misread"),
        (GERMAN, "weight_kg", "1.234", "could be misread"),
        (US, "weight_kg", "-99", "negative"),
        (US, "weight_kg", "nan", "not a number"),
        (US, "weight_kg", "1e999", "too large"),
        (US, "weight_kg", "12 mm", "not a number of kg"),
        (US, "length_mm", "0", "above zero"),
        (US, "count", "1.5", "whole number"),
        (US, "removed", "maybe", "yes nor no"),
        (US, "date", "25/1/2018", "month first"),
        (US, "date", "30 Feb 2018", "not a date"),
        (US, "date", "7/1", "with a year"),
        (US, "date", "20188", "not a date"),
        (UNKNOWN, "date", "7/1/2018", "more than one way"),
        (UNKNOWN, "date", "18/7/21", "more than one way"),
    ],
)
def test_what_is_refused(notation, column, typed, why):
    with pytest.raises(UserError, match=why):
        notation.read(FISH(column), typed)


@settings(derandomize=True, deadline=None)
@given(st.floats(1e-9, 1e9), st.sampled_from(".,"), st.sampled_from(["us", "metric"]))
def test_a_number_reads_back_as_it_is_written(kg, decimal, units):
    notation, field = Notation(units, decimal), FISH("weight_kg")
    assert notation.read(field, notation.exact(field, kg)) == pytest.approx(kg, rel=1e-11)
    assert notation.read(field, notation.shown(field, kg)) == pytest.approx(kg, rel=5e-4)


def test_what_was_typed_is_shown_and_a_conversion_is_rounded():
    field = FISH("weight_kg")
    kg = Notation("us").read(field, "12345.67")
    assert [n.shown(field, kg) for n in (Notation("us"), US)] == ["12,345.67", "5,600"]
    assert US.shown(FISH("date"), "2018-07-01") == "1 Jul 2018"


@pytest.mark.parametrize(
    ("locale", "decimal", "dayfirst"),
    [
        ("en_US", ".", False),
        ("en_AU", ".", True),
        ("de_DE", ",", True),
        ("sv_SE", ",", None),
        ("C", ".", None),
    ],
)
def test_the_locale_sets_the_notation(locale, decimal, dayfirst):
    QLocale.setDefault(QLocale(locale))
    assert Notation.of_system("us") == Notation("us", decimal, dayfirst)


def test_names_keep_one_spelling():
    data = snapshot_with(
        fish=[{"lake": lake, "gear": "Fyke net"} for lake in ("Elk Lake", "Blue", "Blue Lake")]
    )
    reader = CellReader(data, "fish", US)
    typed = [
        ("lake", "elk"),
        ("lake", "Storm"),
        ("lake", "storm lake"),
        ("gear", "FYKE-NET"),
        ("species", "COC"),
    ]
    assert [reader.read(FISH(column), text) for column, text in typed] == [
        *("Elk Lake", "Storm", "Storm", "Fyke net", "common carp")
    ]
    for column, text in (("lake", "blue"), ("species", "SMB")):
        with pytest.raises(UserError, match="could mean"):
            reader.read(FISH(column), text)


@pytest.mark.parametrize(
    ("copied", "block"),
    [
        ("a\tb\r\nc\r\n", [["a", "b"], ["c", ""]]),
        ("1\r\n\r\n3\r\n", [["1"], [""], ["3"]]),
        ('"two\nlines"\t2\n', [["two\nlines", "2"]]),
        ('"Big" fish\t2\n"open\t3\n', [['"Big" fish', "2"], ['"open', "3"]]),
        ("'=1+1\t'tis\n", [["=1+1", "'tis"]]),
    ],
)
def test_cells_copied_from_excel(copied, block):
    assert as_block(copied) == block
