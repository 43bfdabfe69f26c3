"""Numbers at age in a catch: through an age–length key where only some of the measured fish were aged."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from carpdesk.errors import UserError
from carpdesk.findings import About, Finding
from carpdesk.lakes.records.batch import Caution, Group, in_groups
from carpdesk.lakes.records.fish import blank_counts, floats
from carpdesk.lakes.records.sampled_fish import SurveySettings, pool_years_setting, sampled_fish
from carpdesk.models.age_length_key import AgeLengthKey, age_length_key
from carpdesk.models.dynamics import Floats
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import LENGTH, MM_PER_INCH
from carpdesk.reports.settings import setting

_OLDEST_POSSIBLE = 150


@dataclass(frozen=True)
class AgeSettings(SurveySettings):
    use_key: bool = setting(
        True,
        "Use an age–length key",
        "Give ages to the fish that were only measured. Without it, the aged fish must be a random sample.",
    )
    bin_width: float = setting(
        MM_PER_INCH,
        "Length bin",
        "The width of the key's bins.",
        LENGTH,
        minimum=1,
        when=lambda settings: settings.use_key,
    )
    pool_years: bool = pool_years_setting(False)


@dataclass(frozen=True, eq=False)
class AgeStructure:
    """``ages`` are whole years. ``key`` is None where the aged fish were counted as they are."""

    ages: Floats
    aged: Floats
    numbers: Floats
    share_se: Floats
    key: AgeLengthKey | None
    cautions: list[Caution]


def groups_with_ages(data: Snapshot, settings: AgeSettings) -> dict[Group, pd.DataFrame]:
    """All the sampled fish of each lake, species and year in which some were aged."""
    aged = sampled_fish(data, settings, ["age"], "aged fish")
    fish, names = sampled_fish(data, settings, [], "fish"), ["lake", "species", "year"]
    return in_groups(fish.merge(aged[names].drop_duplicates(), on=names), pool_years=settings.pool_years)


def age_structure(fish: pd.DataFrame, settings: AgeSettings) -> AgeStructure:
    age, length_mm, counts = np.floor(floats(fish, "age")), floats(fish, "length_mm"), floats(fish, "count")
    aged, measured = ~np.isnan(age), length_mm > 0
    if age[aged].max() > _OLDEST_POSSIBLE:
        raise UserError(
            f"One fish is aged {age[aged].max():,.0f} years.",
            advice="Correct it under Data › Fish.",
            steps=[to_table("fish")],
        )
    cautions = []
    if (blank := fish[aged])["uncounted"].any():
        cautions.append(Caution("Ages with a blank count", blank_counts(blank, "Each is taken as one fish.")))
    unmeasured = counts[aged & ~measured].sum()
    if not settings.use_key or not (aged & measured).any() or (unmeasured and not (measured & ~aged).any()):
        ages, column = np.unique(age[aged], return_inverse=True)
        numbers = np.bincount(column, counts[aged]).astype(float)
        share = numbers / numbers.sum()
        return AgeStructure(
            ages, numbers, numbers, np.sqrt(share * (1 - share) / numbers.sum()), None, cautions
        )
    key = age_length_key(length_mm[measured], age[measured], counts[measured], settings.bin_width)
    if key.borrowed > 0.02 * key.measured.sum():
        text = Finding(
            "bins-without-ages",
            f"{key.borrowed:,.0f} fish are in length bins with no aged fish, and take the ages of the "
            "nearest bin.",
            "Widen the bins, or age fish of those lengths.",
            about=About("fish"),
        )
        cautions.append(Caution("Length bins with no aged fish", text))
    if unmeasured:
        text = Finding(
            "ages-without-lengths",
            f"{unmeasured:,.0f} aged fish have no length, so the key leaves them out.",
            about=About("fish"),
        )
        cautions.append(Caution("Aged fish with no length", text))
    return AgeStructure(
        key.ages, key.aged.sum(axis=0), key.share * key.measured.sum(), key.share_se, key, cautions
    )
