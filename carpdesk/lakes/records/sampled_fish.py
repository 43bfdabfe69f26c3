"""What the analyses of sampled fish share: which fish to use, and the error when there are none."""

from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from carpdesk.errors import MissingData, UserError
from carpdesk.lakes.records.fish import fish_records
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.names import name_key
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.settings import BaseSettings, seed_setting, setting


@dataclass(frozen=True)
class YearSettings(BaseSettings):
    year: int | None = setting(
        None, "Year", "Leave empty for every year.", minimum=FIRST_YEAR, maximum=LAST_YEAR, empty="every year"
    )


@dataclass(frozen=True)
class SurveySettings(YearSettings):
    gear: str | None = setting(
        None, "Gear", "Use one gear alone, such as electrofishing. Leave empty for all.", empty="all gears"
    )


def pool_years_setting(default: bool) -> bool:
    return setting(
        default,
        "Pool the years",
        "One result from all years together, in place of one for each year.",
        when=lambda settings: settings.year is None,
    )


@dataclass(frozen=True)
class SizeClassSettings(SurveySettings):
    scale: Literal["mm", "in"] = setting(
        "mm",
        "Length classes in",
        "Length classes are published in millimetres and in inches, and the two differ slightly.",
        choices={"mm": "Millimetres", "in": "Inches"},
    )
    pool_years: bool = pool_years_setting(False)


def resamples_setting() -> int:
    help = "How many times the data are drawn again for the intervals."
    return setting(1000, "Bootstrap resamples", help, minimum=100, maximum=100_000, group="Bootstrap")


def bootstrap_seed_setting() -> int:
    return seed_setting(group="Bootstrap")


def of_year(rows: pd.DataFrame, year: int | None, what: str) -> pd.DataFrame:
    if year is None:
        return rows
    if not (rows["year"] == year).any():
        years = ", ".join(str(found or "undated") for found in sorted(set(rows["year"])))
        raise UserError(f"There are no {what} for {year}. Choose one of: {years}.")
    return rows[rows["year"] == year]


def of_gear(rows: pd.DataFrame, gear: str | None, what: str) -> pd.DataFrame:
    if gear is None:
        return rows
    known: list[Any] = sorted(set(rows["gear"]))
    chosen = [name for name in known if name_key(name) == name_key(gear)]
    if not chosen:
        gears = ", ".join(filter(None, known)) or "none is recorded"
        raise UserError(f'There are no {what} from the gear "{gear}". The gears are: {gears}.')
    return rows[rows["gear"].isin(chosen)]


def sampled_fish(data: Snapshot, settings: SurveySettings, needed: list[str], what: str) -> pd.DataFrame:
    """The fish caught in samples that have every ``needed`` column; ``what`` names them, as in "lengths"."""
    fish = fish_records(data)
    fish = fish[~fish["is_return"]].dropna(subset=needed)
    what += data.in_words
    if fish.empty:
        raise MissingData(f"There are no {what}. Import a survey sheet, or type into Data › Fish.", "fish")
    return of_gear(of_year(fish, settings.year, what), settings.gear, what)
