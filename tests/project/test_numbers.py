import pytest

from carpdesk.project.numbers import read_digits, split_number


@pytest.mark.parametrize(
    ("digits", "with_point", "with_comma"),
    [
        ("1,234", 1234, 1.234),
        ("1,234.5", 1234.5, None),
        ("1.234.567,5", None, 1234567.5),
        ("1’234", 1234, 1234),
        ("0,500", None, 0.5),
        ("-.5e2", -50, None),
        ("1,234 567", None, None),
        ("1,23,456", None, None),
        ("١٢", None, None),
        (".", None, None),
    ],
)
def test_digits_under_each_decimal_mark(digits, with_point, with_comma):
    assert (read_digits(digits, "."), read_digits(digits, ",")) == (with_point, with_comma)


def test_lakhs_are_read_when_asked_for():
    assert read_digits("1,23,45,678.5", ".", lakhs=True) == 12345678.5


def test_a_unit_is_split_from_its_number():
    texts = ("−1 200 lb", "3e2kg", "5 eggs", "about 5")
    assert [split_number(t) for t in texts] == [("-1 200", "lb"), ("3e2", "kg"), ("5", "eggs"), ("", "")]
