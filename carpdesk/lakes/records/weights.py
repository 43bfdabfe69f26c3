"""The mean weight of a stock's fish, and a weight for each fish that was only measured."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from carpdesk.errors import MissingData
from carpdesk.findings import About, Finding
from carpdesk.lakes.records.batch import Caution, Group
from carpdesk.lakes.records.fish import fish_records, floats
from carpdesk.models import biomass, length_weight
from carpdesk.models.dynamics import Floats
from carpdesk.models.regression import StraightLine
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import LENGTH, MASS, amount

_ENOUGH_FOR_A_LINE = 10


@dataclass(frozen=True)
class MeanWeight:
    """``variance`` is that of the mean. ``basis`` names the method."""

    kg: float
    variance: float
    basis: str
    notes: tuple[str, ...] = ()
    cautions: tuple[Caution, ...] = ()


def measured_and_weighed(fish: pd.DataFrame) -> tuple[Floats, Floats, Floats]:
    """The lengths, weights and counts of the fish that have both."""
    length_mm, weight_kg = floats(fish, "length_mm"), floats(fish, "weight_kg")
    both = (length_mm > 0) & (weight_kg > 0)
    return length_mm[both], weight_kg[both], floats(fish, "count")[both]


def check_units(length_mm: Floats, weight_kg: Floats) -> None:
    if len(length_mm) and length_weight.units_look_wrong(length_mm, weight_kg):
        raise MissingData(
            f"A typical fish is {amount(float(np.median(length_mm)), LENGTH)} long and weighs "
            f"{amount(float(np.median(weight_kg)), MASS)}, so the lengths or the weights are in the wrong "
            "unit. Import them again with the right one.",
            "fish",
        )


def odd_weights(length_mm: Floats, weight_kg: Floats) -> tuple[Caution, ...]:
    odd = np.flatnonzero(length_weight.outliers(length_mm, weight_kg))
    if not len(odd):
        return ()
    worst = odd[weight_kg[odd].argmax()]
    text = Finding(
        "unlikely-weights",
        f"Check {len(odd):,} fish of over twice or under half the usual weight for the length, such as "
        f"{amount(weight_kg[worst], MASS)} at {amount(length_mm[worst], LENGTH)}.",
        about=About("fish"),
    )
    return (Caution("Unlikely weights", text, serious=bool(weight_kg[odd].sum() > 0.1 * weight_kg.sum())),)


class Scales:
    """Weighs fish by their length, from the nearest records that can give a length–weight line."""

    def __init__(self, data: Snapshot) -> None:
        self._data = data
        self._borrowed: dict[tuple[str | None, str], StraightLine | None] = {}

    @cached_property
    def _weighed(self) -> pd.DataFrame:
        return fish_records(self._data.select(None, self._data.species)).dropna(
            subset=["length_mm", "weight_kg"]
        )

    def line(self, group: Group, fish: pd.DataFrame) -> tuple[StraightLine | None, str]:
        """The line, and a note if it comes from beyond the group's own ``fish``."""
        own = _line(fish, _ENOUGH_FOR_A_LINE)
        if own is not None:
            return own, ""
        for lake, where in ((group.lake, "all the lake's years"), (None, "all lakes")):
            if (lake, group.species) not in self._borrowed:
                rows = self._weighed[self._weighed["species"] == group.species]
                rows = rows if lake is None else rows[rows["lake"] == lake]
                self._borrowed[lake, group.species] = _line(rows, 3 if lake is None else _ENOUGH_FOR_A_LINE)
            line = self._borrowed[lake, group.species]
            if line is not None:
                borrowed = line.n > int(measured_and_weighed(fish)[2].sum())
                return (
                    line,
                    f"Where few fish were weighed, the length–weight line of {where} is used." * borrowed,
                )
        return None, ""

    def each_fish_kg(self, group: Group, fish: pd.DataFrame) -> tuple[Floats, str]:
        """Its own weight, else that of its length, else the mean of the rest; all NaN if nothing is known."""
        weight_kg, counts, note = floats(fish, "weight_kg"), floats(fish, "count"), ""
        check_units(*measured_and_weighed(fish)[:2])
        if np.isnan(weight_kg).any():
            line, note = self.line(group, fish)
            if line is not None:
                by_length = length_weight.mean_weight_kg_at(line, floats(fish, "length_mm"))
                weight_kg = np.where(weight_kg > 0, weight_kg, by_length)
        known = weight_kg > 0
        mean_kg = np.average(weight_kg[known], weights=counts[known]) if known.any() else np.nan
        return np.where(known, weight_kg, mean_kg), note

    def by_length_bins(self, group: Group, fish: pd.DataFrame, width_mm: float) -> MeanWeight | None:
        """Σ p_i·b_i; None if no fish was measured, or a bin can be given no weight."""
        measured = fish[fish["length_mm"] > 0]
        if measured.empty:
            return None
        length_mm, counts, note = floats(measured, "length_mm"), floats(measured, "count"), ""
        both = measured_and_weighed(measured)[:2]
        check_units(*both)
        weight_kg = biomass.bin_weights_kg(length_mm, floats(measured, "weight_kg"), counts, width_mm)
        cautions = odd_weights(*both)
        if np.isnan(weight_kg).any():
            line, note = self.line(group, fish)
            if line is None:
                return None
            weight_kg = np.where(weight_kg > 0, weight_kg, length_weight.mean_weight_kg_at(line, length_mm))
            cautions += _odd_lengths(length_mm, weight_kg * counts)
        mean_kg = float(np.average(weight_kg, weights=counts))
        return MeanWeight(mean_kg, 0.0, "length bins", (note,) if note else (), cautions)


def _odd_lengths(length_mm: Floats, weight_kg: Floats) -> tuple[Caution, ...]:
    """An extra digit in one length makes that fish a thousand times too heavy."""
    longest = int(length_mm.argmax())
    if length_mm[longest] < 2.5 * np.quantile(length_mm, 0.9) or weight_kg[longest] < 0.05 * weight_kg.sum():
        return ()
    text = Finding(
        "unlikely-lengths",
        f"One fish of {amount(length_mm[longest], LENGTH)} makes up "
        f"{weight_kg[longest] / weight_kg.sum():.0%} of the weight.",
        advice="Check its length under Data › Fish.",
        about=About("fish"),
        steps=[to_table("fish")],
    )
    return (Caution("Unlikely lengths", text),)


def _line(fish: pd.DataFrame, least: int) -> StraightLine | None:
    length_mm, weight_kg, counts = measured_and_weighed(fish)
    sound = ~length_weight.outliers(length_mm, weight_kg)
    if sound.sum() < least or np.ptp(length_mm[sound]) == 0:
        return None
    line = length_weight.fit_length_weight(length_mm[sound], weight_kg[sound], counts[sound])
    # A few fish of nearly one length can give any slope, and absurd weights beyond them.
    return line if 2 < line.slope < 4 else None


def of_weighed_fish(fish: pd.DataFrame) -> MeanWeight | None:
    weighed = fish[fish["weight_kg"] > 0]
    if weighed.empty:
        return None
    both = measured_and_weighed(weighed)[:2]
    check_units(*both)
    pooled = biomass.pooled_mean(
        floats(weighed, "weight_kg"), np.zeros(len(weighed)), floats(weighed, "count")
    )
    return MeanWeight(*pooled, "mean weight", cautions=odd_weights(*both))


def of_tallies(rows: pd.DataFrame) -> MeanWeight | None:
    rows = rows[rows["mean_weight_kg"] > 0]
    if rows.empty:
        return None
    means, sds, weighed = (floats(rows, name) for name in ("mean_weight_kg", "sd_weight_kg", "weighed"))
    if (weighed > 0).all() and ((sds >= 0) | (weighed == 1)).all():
        return MeanWeight(*biomass.pooled_mean(means, np.nan_to_num(sds), weighed), "mean weight")
    handled = np.fmax(floats(rows, "caught"), floats(rows, "newly_marked"))
    numbers = next((counts for counts in (weighed, handled) if (counts > 0).all()), None)
    note = "Where the number weighed or the SD of weight is not given, the mean weight is taken as exact."
    return MeanWeight(float(np.average(means, weights=numbers)), 0.0, "mean weight", (note,))
