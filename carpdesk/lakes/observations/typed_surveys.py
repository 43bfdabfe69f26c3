"""A two-sample study or a catch rate, typed into a small form: its answer so far, and the rows to save."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from carpdesk.errors import UserError
from carpdesk.lakes.estimates.abundance import FEW_RECAPTURES
from carpdesk.lakes.observations import screening_settings as screening
from carpdesk.lakes.observations.screening import screen
from carpdesk.lakes.records.batch import with_limits
from carpdesk.lakes.target import target_kg_ha
from carpdesk.models.mark_recapture import chapman
from carpdesk.models.screening import chance_above
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.edits import Edit
from carpdesk.project.phrases import counted
from carpdesk.project.schema import Field
from carpdesk.project.snapshot import SAME_AREA, Snapshot
from carpdesk.project.units import AREA, DENSITY, MASS, amount, number
from carpdesk.reports.chances import chance_in_words
from carpdesk.reports.saved import stored_name, stored_values
from carpdesk.reports.setting_parser import from_values

Values = Mapping[str, Any]
"""By field name, metric. What is not typed yet is None or empty."""
_STOCK = Field("lake", "Lake"), Field("species", "Species")
_AREA = Field("area_ha", "Lake area", "number", AREA)
_WEIGHT = Field("mean_weight_kg", "Mean weight", "number", MASS, "The weight of one fish.")
_REMOVED = Field(
    "removed_kg",
    "Removed that day",
    "number",
    MASS,
    "If the second catch was a haul that left the lake. Leave it empty if the fish were released, or if the"
    " haul is in a harvest log that you import.",
)
_SERIES = "electrofishing (fish/h)"


class TypedSurvey(Protocol):
    """``lines`` lay the fields out. Each method raises a UserError for values that cannot be right."""

    title: str
    lines: tuple[tuple[Field, ...], ...]

    def answer(self, data: Snapshot, values: Values) -> str: ...

    def save(self, data: Snapshot, values: Values, edit: Edit) -> None: ...


class TwoSamples:
    title = "Two-sample study"
    lines: tuple[tuple[Field, ...], ...] = (
        _STOCK,
        (
            Field("marked_on", "Marked on", "date"),
            Field("marked", "Fish marked", "count", help="And released."),
        ),
        (
            Field("caught_on", "Caught again on", "date", help="It may be in the next year."),
            Field("caught", "Fish examined", "count", help="All of that catch or haul, marked or not."),
        ),
        (Field("recaptured", "Marks found", "count", help="Among the fish examined."), _WEIGHT),
        (_AREA, _REMOVED),
    )

    def answer(self, data: Snapshot, values: Values) -> str:
        marked, caught, recaptured = (values[name] for name in ("marked", "caught", "recaptured"))
        if not (marked and caught) or recaptured is None:
            return (
                "Type the fish marked, the fish examined and the marks found, and the estimate appears here."
            )
        if recaptured > min(marked, caught):
            fewer = f"{marked:,} were marked" if recaptured > marked else f"{caught:,} were examined"
            raise UserError(f"{recaptured:,} marks cannot have been found, as only {fewer}.")
        size = chapman(marked, caught, recaptured)
        if not recaptured:
            return (
                f"With no marks found, {number(size.value)} fish is only a lower bound, and no quota can use "
                "it."
            )
        weight, rest = values["mean_weight_kg"], ". Add the mean weight and the area for the biomass."
        if weight and values["area_ha"]:
            rest = f", or {with_limits(size.times(weight / values['area_ha']), DENSITY)}."
        rough = (
            f" With {counted(recaptured, 'mark')} found it is rough." if recaptured < FEW_RECAPTURES else ""
        )
        return f"About {with_limits(size, noun='fish')}{rest}{rough}"

    def save(self, data: Snapshot, values: Values, edit: Edit) -> None:
        _require(self, values, optional=("mean_weight_kg", "area_ha", "removed_kg"), may_be_zero="recaptured")
        self.answer(data, values)
        first, last = values["marked_on"], values["caught_on"]
        if not 0 <= decimal_year(last) - decimal_year(first) <= 1.05:
            raise UserError(
                f"The recapture ({in_words(last)}) must come after the marking ({in_words(first)}), and "
                "within a year of it."
            )
        stock = {name: values[name] for name in ("lake", "species")}
        dates = data.select(**stock).rows("marks")["date"]
        # Early tallies of the year may end the study of the fall before.
        within = dates[(dates >= f"{first[:4]}-05") | (dates >= first) | (dates == first[:4])]
        if (within < f"{int(first[:4]) + 1}").any() or (within <= last).any():
            raise UserError(
                f"{stock['lake']} has tallies of {first[:4]} already, and these would join them as one "
                "study. Add the days, or delete the old ones, under Data › Mark–recapture."
            )
        if values["removed_kg"] and (data.select(**stock).rows("harvest")["date"] == last).any():
            raise UserError(
                f'Data › Harvest has a haul of {in_words(last)} already. Leave "{_REMOVED.label}" empty, or'
                " it would count twice."
            )
        marking = {
            "date": first,
            "caught": values["marked"],
            "recaptured": 0,
            "newly_marked": values["marked"],
        }
        recapture = {"date": last, "caught": values["caught"], "recaptured": values["recaptured"]}
        edit.add("marks", stock | marking | {"mean_weight_kg": values["mean_weight_kg"]})
        edit.add("marks", stock | recapture | {"newly_marked": 0})
        save_area(data, values["lake"], values["area_ha"], edit)
        if values["removed_kg"]:
            edit.add("harvest", stock | {"date": last, "weight_kg": values["removed_kg"]})


class CatchRate:
    title = "Catch rate"
    lines: tuple[tuple[Field, ...], ...] = (
        _STOCK,
        (
            Field("date", "Sampled on", "date", help="A day, a month or a year. August–October is best."),
            Field("value", "Fish per hour", "number", help="By boat electrofishing."),
        ),
        (_WEIGHT, _AREA),
    )

    def answer(self, data: Snapshot, values: Values) -> str:
        if values["value"] is None or not (values["mean_weight_kg"] and values["area_ha"]):
            return "Type the fish per hour, their mean weight and the area, and a rough figure appears here."
        stock = data.select(values["lake"] or None, values["species"] or None)
        typed = {
            "fish_per_hour": values["value"],
            "mean_weight": values["mean_weight_kg"],
            "area": values["area_ha"],
        }
        settings = from_values(screening.Settings, stored_values(stock, "screening") | typed)
        figure, target = screen(stock.select(None, stock.species), settings), target_kg_ha(stock)
        chance = chance_in_words(chance_above(target, figure.density_kg_ha.value, figure.log_sd))
        answer = (
            f"Very roughly {with_limits(figure.density_kg_ha, DENSITY, 2)}. The chance that the lake is over "
            f"the target of {amount(target, DENSITY)} is {chance}."
        )
        return " ".join([answer, *(caution.text for caution in figure.cautions[:1])])

    def save(self, data: Snapshot, values: Values, edit: Edit) -> None:
        """The figure is for the quota from now on, and comes from the saved row, not from older typing."""
        _require(self, values, may_be_zero="value")
        edit.add("index", {n: v for n, v in values.items() if n != "area_ha"} | {"series": _SERIES})
        save_area(data, values["lake"], values["area_ha"], edit)
        key = stored_name("screening"), values["lake"], values["species"]
        stale = ("fish_per_hour", "mean_weight", "area", "year", "gear")
        kept = {name: value for name, value in (data.setting(*key) or {}).items() if name not in stale}
        edit.set_setting(key, kept | {"use_in_models": True})


def _require(
    survey: TypedSurvey, values: Values, *, optional: tuple[str, ...] = (), may_be_zero: str
) -> None:
    for field in (field for line in survey.lines for field in line):
        value = values[field.name]
        if value == 0 and field.name not in (may_be_zero, _REMOVED.name):
            raise UserError(f'"{field.label}" must be above zero.')
        if value in (None, "") and field.name not in optional:
            raise UserError(f'Fill in "{field.label}".')


def save_area(data: Snapshot, lake: str, area_ha: float | None, edit: Edit) -> None:
    rows = data.select(lake, None).rows("lakes")
    if not area_ha:
        return
    if rows.empty:
        edit.add("lakes", {"lake": lake, "area_ha": area_ha})
    elif not np.allclose(rows["area_ha"], area_ha, rtol=SAME_AREA - 1):
        edit.update("lakes", rows.index, {"area_ha": area_ha})
