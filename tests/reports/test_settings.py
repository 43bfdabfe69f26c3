from dataclasses import dataclass, replace

import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import UserError
from carpdesk.project.units import DENSITY, MASS, MONEY, PRICE, WHOLE, amount, number, render
from carpdesk.reports.setting_parser import from_values, parse
from carpdesk.reports.setting_values import as_text, changed_values, to_values
from carpdesk.reports.settings import BaseSettings, setting, specs


@dataclass(frozen=True)
class Event(BaseSettings):
    year: int = setting(1, "Year", "")


@dataclass(frozen=True)
class Sample(BaseSettings):
    target: float = setting(100.0, "Target", "", DENSITY, above=0)
    chance: float | None = setting(0.8, "Chance", "", maximum=0.99, percent=True)
    levels: tuple[float, ...] = setting((), "Levels", "")
    events: tuple[Event, ...] = setting((), "Events", "")
    flag: bool = setting(False, "Flag", "")


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("target", "1,250.5", 1250.5),
        ("target", "100 lb/acre", pytest.approx(112.085116)),
        ("target", "1 250", 1250),
        ("target", "100 lbs/acre", pytest.approx(112.085116)),
        ("chance", "90%", 0.9),
        ("chance", "none", None),
        ("levels", "0.1, 0.2", (0.1, 0.2)),
        ("events", "year=3;year=4", (Event(3), Event(4))),
        ("events", '[{"year": 3}]', (Event(3),)),
        ("flag", "Yes", True),
    ],
)
def test_typed_values(name, text, expected):
    assert getattr(from_values(Sample, {name: text}), name) == expected


@pytest.mark.parametrize(
    ("name", "text", "told"),
    [
        ("target", "1,5", "a point for decimals"),
        ("target", "0,125", "a point for decimals"),
        ("target", "nan", "must be a number"),
        ("target", "1e999", "must be above 0"),
        ("target", "5 kg", "must be a number"),
        ("target", "-1", "must be above 0 kg/ha, not -1 kg/ha"),
        ("levels", "100 200", "a comma between numbers"),
        ("levels", "500, 1,000", "none inside"),
        ("chance", "80", "at most 0.99"),
        ("events", "year=1.5", "whole number"),
        ("flag", "maybe", "yes or no"),
        ("targte", "1", "Did you mean target"),
    ],
)
def test_a_bad_value_is_refused_not_guessed(name, text, told):
    with pytest.raises(UserError) as refusal:
        from_values(Sample, {name: text})
    assert told in render(str(refusal.value), "metric")


def test_the_form_reads_and_writes_the_units_on_show():
    target, chance = specs(Sample)["target"], specs(Sample)["chance"]
    assert as_text(target, 100.0, "us") == "89.22"
    assert as_text(target, parse(target, "12345.5", "us"), "us") == "12345.5"
    assert (parse(chance, "75", "us"), as_text(chance, 0.07, "us")) == (0.75, "7")


@pytest.mark.parametrize("name", catalogue.all_analyses())
def test_every_analysis_has_described_settings_that_survive_saving(name):
    settings_type = catalogue.find(name).settings_type
    assert from_values(settings_type, to_values(settings_type())) == settings_type()
    assert all(spec.label and spec.help for spec in specs(settings_type).values())


def test_amounts_follow_the_readers_units():
    text = (
        f"{amount(100, DENSITY)}; {amount(1000, MASS, WHOLE)}; {amount(0.4 / 0.45359237, PRICE)};"
        f" {amount(-5, MONEY)}"
    )
    assert render(text, "us") == "89.2 lb/acre; 2,205 lb; $0.40/lb; -$5"
    assert render(text, "metric") == "100 kg/ha; 1,000 kg; $0.882/kg; -$5"
    assert [number(value) for value in (143_909, 0.012345, 999.9, float("inf"))] == [
        "144,000",
        "0.0123",
        "1,000",
        "no limit",
    ]


def test_a_setting_left_empty_is_the_published_number_to_a_script():
    grid = catalogue.find("grid").settings_type
    for empty in (grid(), from_values(grid, {"b_nuisance": "none"}), replace(grid(), years=10)):
        assert (empty.b_nuisance * 2, list(range(empty.wait_years))) == (670.4, [0, 1, 2])
        assert to_values(empty)["b_nuisance"] is None and "b_nuisance" not in changed_values(empty)
    assert changed_values(grid(b_nuisance=335.2, wait_years=3)) == {"b_nuisance": 335.2, "wait_years": 3}
    assert as_text(specs(grid)["b_nuisance"], grid().b_nuisance, "us") == "automatic"
