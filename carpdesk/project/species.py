"""Length classes and standard weights: the published ones, with the project's own in their place."""

import csv
import math
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any, Literal

from carpdesk.errors import MissingData
from carpdesk.paths import RESOURCES
from carpdesk.project.names import canonical_species
from carpdesk.project.schema import PSD_CATEGORIES
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MM_PER_INCH

Scale = Literal["mm", "in"]
_OWN = "this project's Species table"


@dataclass(frozen=True)
class LengthClasses:
    """The least length of each class from stock up; some species have only the first two."""

    least_mm: tuple[float, ...]
    scale: Scale
    citation: str


@dataclass(frozen=True)
class StandardWeight:
    """log₁₀Ws(g) = intercept + slope·log₁₀L(mm). ``percentile`` is of the populations behind it."""

    intercept: float
    slope: float
    min_length_mm: float
    percentile: int | None
    citation: str


@cache
def _published() -> dict[str, dict[str, str]]:
    with (RESOURCES / "species.csv").open(encoding="utf-8", newline="") as file:
        return {row["species"]: row for row in csv.DictReader(file)}


def _key(species: str) -> str:
    return canonical_species(species).casefold()


def _own(data: Snapshot, species: str) -> dict[str, Any]:
    """The filled cells of the project's rows for a species."""
    cells: dict[str, Any] = {}
    for row in data.table("species").to_dict("records"):
        if _key(row["species"]) != _key(species):
            continue
        for name in (*(f"{c}_mm" for c in PSD_CATEGORIES), "ws_intercept", "ws_slope", "ws_min_length_mm"):
            if not math.isnan(row[name]) and cells.setdefault(name, row[name]) != row[name]:
                raise MissingData(
                    f"Two rows for {species} disagree under Data › Species. Delete the wrong one.", "species"
                )
        cells["citation"] = row["citation"] or cells.get("citation", _OWN)
    return cells


def length_classes(data: Snapshot, species: str, scale: Scale = "mm") -> LengthClasses:
    """The inch scale is a published table of its own. A length in the project replaces the published one."""
    published, own = _published().get(_key(species), {}), _own(data, species)
    entered = {i: own[f"{name}_mm"] for i, name in enumerate(PSD_CATEGORIES) if f"{name}_mm" in own}
    scale = "mm" if entered else scale
    factor = MM_PER_INCH if scale == "in" else 1.0
    built_in = [float(length) * factor for length in published.get(f"classes_{scale}", "").split()]
    by_class = dict(enumerate(built_in)) | entered
    if not by_class:
        raise MissingData(
            f"No length classes are known for {species}.",
            "species",
            advice="Enter them under Data › Species.",
        )
    lengths = tuple(by_class.get(i, math.nan) for i in range(max(len(by_class), 2)))
    if not all(shorter < longer for shorter, longer in pairwise(lengths)):
        raise MissingData(
            f"The length classes of {species} must start with stock and quality, and rise with no gap.",
            "species",
            advice="Correct them under Data › Species.",
        )
    sources = [own["citation"]] if entered else []
    sources += [published["classes_citation"]] if len(entered) < len(lengths) else []
    return LengthClasses(lengths, scale, "; ".join(sources))


def standard_weight(data: Snapshot, species: str) -> StandardWeight:
    published, own = _published().get(_key(species), {}), _own(data, species)
    least_mm = own.get("ws_min_length_mm", float(published.get("ws_min_length_mm") or 0))
    if "ws_intercept" in own or "ws_slope" in own:
        if not own.get("ws_intercept", 0) < 0 < own.get("ws_slope", 0):
            raise MissingData(
                f"The standard weight of {species} needs a negative intercept and a positive slope, for "
                "grams and millimetres (common carp: −4.639 and 2.920).",
                "species",
                advice="Correct it under Data › Species.",
            )
        return StandardWeight(own["ws_intercept"], own["ws_slope"], least_mm, None, own["citation"])
    if not published.get("ws_slope"):
        raise MissingData(
            f"No standard weight equation is known for {species}.",
            "species",
            advice="Enter one under Data › Species.",
        )
    intercept, slope = float(published["ws_intercept"]), float(published["ws_slope"])
    return StandardWeight(
        intercept, slope, least_mm, int(published["ws_percentile"]), published["ws_citation"]
    )
