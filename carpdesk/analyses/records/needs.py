"""What each analysis lacks for the stock in view, found without running it.

Only a lack of records is told. An analysis may still find that those it has are too few.
"""

from collections.abc import Callable, Iterable
from functools import cached_property

import pandas as pd

from carpdesk.analyses.records._common import area_or_lack
from carpdesk.analyses.setting_values import setting_name
from carpdesk.lakes.forecast.landings import FEWEST_HAULS
from carpdesk.project.names import is_common_carp
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.saved import saved_scope


class _Holdings:
    def __init__(self, data: Snapshot) -> None:
        self.data = data

    def has(self, *tables: str) -> bool:
        return bool(self.data.stocks(tables))

    @cached_property
    def fish(self) -> pd.DataFrame:
        return self.data.rows("fish")

    def measured(self, *columns: str) -> bool:
        return self.has("fish") and bool(self.fish[list(columns)].notna().all(axis=1).any())

    @cached_property
    def tagging(self) -> bool:
        return self.has("marks") or (self.has("fish") and has_marks(self.fish))

    @property
    def effort(self) -> bool:
        return self.has("fish") and bool((self.data.rows("samples")["effort"] > 0).any())

    @property
    def estimate(self) -> bool:
        rough = any(self.saved(name).get("use_in_models") for name in ("cpue-biomass", "screening"))
        # A run of CPUE under harvest is enough for the forecast.
        return self.has("biomass") or self.tagging or rough or (self.has("harvest") and self.cpue)

    @property
    def cpue(self) -> bool:
        return self.has("index") or self.effort

    def saved(self, analysis: str) -> dict[str, object]:
        return self.data.setting(setting_name(analysis), *saved_scope(self.data)) or {}


def has_marks(fish: pd.DataFrame) -> bool:
    marked = (fish["tag"] != "") | (fish["clip"] != "") | (fish["recap"] > 0) | (fish["recap_same_year"] > 0)
    return bool(marked.any())


def _needs(what: str, test: Callable[[_Holdings], object]) -> Callable[[_Holdings, str], str]:
    return lambda held, analysis: "" if test(held) else what


def _start(held: _Holdings, analysis: str) -> str:
    typed, species = held.saved(analysis), held.data.species
    if "b0" in typed or "given_years" in typed:
        return ""
    if not held.estimate and not (analysis == "forecast" and held.cpue):
        return "a biomass estimate"
    chosen = typed.keys() | held.saved("forecast").keys()
    if species and not is_common_carp(species) and chosen.isdisjoint(("resilience", "r", "r_prior", "basis")):
        return "a growth class"
    return ""


def _scenario(held: _Holdings, analysis: str) -> str:
    """With no lake in view, the scenarios run on published values."""
    return _start(held, analysis) if held.data.lake else ""


def _quota(held: _Holdings, analysis: str) -> str:
    lake = held.data.lake
    no_area = lake and "area_ha" not in held.saved(analysis) and area_or_lack(held.data, lake)[1]
    return _start(held, analysis) or ("the lake's area" if no_area else "")


def _fish_count(held: _Holdings, analysis: str) -> str:
    typed = held.saved(analysis)
    if "fish" in typed:
        return ""
    if not held.estimate or _quota(held, "forecast"):
        return "a guess at the numbers"
    means = (held.data.rows(table)["mean_weight_kg"] for table in ("marks", "biomass", "index"))
    weighed = held.measured("weight_kg") or any(column.notna().any() for column in means)
    return "" if weighed or "mean_weight" in typed else "a mean weight, typed in"


def _catch_rate(held: _Holdings, analysis: str) -> str:
    return "" if held.cpue or "fish_per_hour" in held.saved(analysis) else "a catch rate, typed in"


def _repeat_estimates(held: _Holdings, analysis: str) -> str:
    enough = held.tagging or (held.has("biomass") and len(held.data.rows("biomass")) > 1)
    hauled = held.has("harvest") and len(held.data.rows("harvest")) > FEWEST_HAULS
    return "" if enough or held.cpue or hauled else "repeated surveys or hauls"


def _series(held: _Holdings, analysis: str) -> str:
    if held.tagging or held.effort or "r" in held.saved(analysis):
        return ""
    values = len(held.data.rows("biomass")) + len(held.data.rows("index"))
    return "" if values > 2 else "several years of surveys"


_LENGTHS = _needs("fish lengths", lambda held: held.measured("length_mm"))
_WEIGHTS = _needs("lengths and weights", lambda held: held.measured("length_mm", "weight_kg"))
_AGES = _needs("fish ages", lambda held: held.measured("age"))
_CONTRACT = _needs("a saved contract", lambda held: held.data.row_count("contracts", held.data.lake))
_RULES: dict[str, Callable[[_Holdings, str], str]] = {
    "harvest": _needs("hauls", lambda held: len(held.data.rows("harvest"))),
    "abundance": _needs(
        "tagging or tallies", lambda held: held.tagging or held.effort or held.has("biomass")
    ),
    "survival": _needs("tagged fish", lambda held: held.has("fish") and (held.fish["tag"] != "").any()),
    "cpue": _needs("catches with effort", lambda held: held.effort),
    "cpue-biomass": _needs("CPUE", lambda held: _Holdings(held.data.select(None, held.data.species)).cpue),
    "exploitation": _needs("hauls or tag returns", lambda held: held.has("harvest") or held.tagging),
    "community": _needs("survey catches", lambda held: held.data.row_count("fish", held.data.lake)),
    **dict.fromkeys(("length-frequency", "psd"), _LENGTHS),
    **dict.fromkeys(("length-weight", "relative-weight"), _WEIGHTS),
    **dict.fromkeys(("growth", "age", "mortality"), _AGES),
    **dict.fromkeys(("fit", "compare-models", "reference-points"), _series),
    "hindcast": _repeat_estimates,
    **dict.fromkeys(("contract", "settlement", "statement"), _CONTRACT),
    **dict.fromkeys(("forecast", "haul-quota", "benefits"), _start),
    "screening": _catch_rate,
    "survey-ranking": _needs(
        "an estimate in some lake", lambda held: _Holdings(held.data.select(None, held.data.species)).estimate
    ),
    "survey-plan": _fish_count,
    **dict.fromkeys(("quota", "odds", "compare-plans"), _quota),
    **dict.fromkeys(
        ("grid", "probability-map", "scenario", "underharvest", "compare-strategies", "ecotrophic"), _scenario
    ),
    **dict.fromkeys(
        ("all-quotas", "budget", "assessment", "all-assessments"),
        _needs("records", lambda held: held.data.select(None, None).stocks()),
    ),
}


def lacks(data: Snapshot, analyses: Iterable[str]) -> dict[str, str]:
    """Such as "Needs fish ages", for each of ``analyses`` that is sure to lack data."""
    held = _Holdings(data)
    found = {name: _RULES[name](held, name) for name in analyses if name in _RULES}
    return {name: f"Needs {what}" for name, what in found.items() if what}
