"""The screening figure of one lake: its inputs, its density and the reasons to doubt it."""

import math
from dataclasses import dataclass

from carpdesk.errors import MissingData, UserError
from carpdesk.findings import About, Finding, Step
from carpdesk.lakes.observations.screening_rates import CatchRate, catch_rates
from carpdesk.lakes.observations.screening_settings import Settings, with_usual_equation
from carpdesk.lakes.records.batch import Caution
from carpdesk.lakes.records.mean_weights import mean_weight_near
from carpdesk.lakes.records.typing_steps import TYPE_A_CATCH_RATE
from carpdesk.models.intervals import Estimate
from carpdesk.models.screening import IOWA, Equation, drawn_in, lognormal
from carpdesk.project.hints import hint, to_set
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import SAME_AREA, Snapshot
from carpdesk.project.units import AREA, DENSITY, FISH_DENSITY, HA_PER_ACRE, MASS, PLAIN, amount, number

IOWA_AREAS_HA, IOWA_RATES, IOWA_WEIGHTS_KG = (89.0, 1253.0), (2.86, 57.0), (0.79, 5.1)
_FURTHEST_AREAS_HA = (IOWA_AREAS_HA[0] / 2, IOWA_AREAS_HA[1] * 2)
"""Beyond these the area term would put tons of carp on each hectare of a pond, and none in a large lake."""
_UNLIKELY_KG_HA = 2000.0
_MOST_YEARS_TO_A_WEIGHT = 3
_UNKNOWN = Estimate(math.nan)
OWN_EQUATION = Step("Type my region's equation", analysis="screening", settings={"equation": "own"})


@dataclass(frozen=True)
class Screened:
    """``fish_ha`` and ``area_ha`` are NaN where the equation has no use for them and they are not known.

    The density is drawn towards what lakes hold. ``by_equation`` is what the equation alone gives, in kg/ha.
    """

    rate: CatchRate
    area_ha: float
    fish_ha: float
    density_kg_ha: Estimate
    log_sd: float
    cautions: tuple[Caution, ...]
    by_equation: Estimate = _UNKNOWN


def equation_of(settings: Settings) -> Equation:
    if settings.equation == "iowa":
        return IOWA
    if settings.coefficient is None:
        raise UserError(
            f"Your own equation needs its Coefficient{to_set('coefficient')}. Type it in.",
            settings=["coefficient"],
        )
    return Equation(
        settings.coefficient, settings.rate_power, settings.area_power, settings.intercept, settings.log_sd
    )


def density_at(settings: Settings, fish_per_hour: float, mean_weight_kg: float, area_ha: float) -> float:
    """In kg/ha."""
    if settings.equation == "iowa":
        least, most = _FURTHEST_AREAS_HA
        return IOWA.at(fish_per_hour, min(max(area_ha, least), most)) * mean_weight_kg
    in_acres, in_fish = settings.gives.endswith("acre"), settings.gives.startswith("fish")
    value = equation_of(settings).at(fish_per_hour, area_ha / HA_PER_ACRE if in_acres else area_ha)
    quantity = FISH_DENSITY if in_fish else DENSITY
    return value * quantity.scale("us" if in_acres else "metric") * (mean_weight_kg if in_fish else 1.0)


def screen(data: Snapshot, settings: Settings) -> Screened:
    """For the stock in view, or for typed values alone if there is none."""
    settings = with_usual_equation(data, settings)
    if settings.equation == "iowa" and data.species not in (None, COMMON_CARP):
        raise UserError(
            f"The Iowa equation is for common carp, and says nothing of {data.species}. Type your"
            " region's"
            f" own{hint('--set equation=own')}, or mark fish.",
            steps=[OWN_EQUATION],
            settings=["equation"],
        )
    rate, cautions = _rate(data, settings)
    counts_fish = settings.equation == "iowa" or settings.gives.startswith("fish")
    if counts_fish and math.isnan(rate.mean_weight_kg) and rate.fish_per_hour:
        raise MissingData(
            "The screening figure needs the mean weight of the fish caught. Type it"
            f" in{to_set('mean_weight')}, or enter it under Data › CPUE index.",
            "index",
            settings=["mean_weight"],
        )
    area_ha = _area(data, settings)
    density = density_at(settings, rate.fish_per_hour, rate.mean_weight_kg, area_ha)
    if not density > 0:
        raise UserError(
            f"At {number(rate.fish_per_hour)} fish an hour the equation gives no fish at all, which a catch "
            "rate cannot show. The stock is probably small: sample for longer to put a figure on it."
        )
    if settings.equation == "iowa":
        cautions = [*_beyond_iowa(rate, area_ha), *cautions]
    if density > _UNLIKELY_KG_HA:
        text = Finding(
            "unlikely-screening-figure",
            f"The equation gives over {amount(_UNLIKELY_KG_HA, DENSITY, 2)}, which few lakes hold.",
            "Check the figures and their units.",
        )
        cautions.insert(0, Caution("An unlikely biomass", text))
    cautions += _typed_area(data, settings)
    by_equation = lognormal(density, equation_of(settings).log_sd)
    density, log_sd = drawn_in(density, equation_of(settings).log_sd)
    fish_ha = density / rate.mean_weight_kg
    return Screened(rate, area_ha, fish_ha, lognormal(density, log_sd), log_sd, tuple(cautions), by_equation)


def _typed_area(data: Snapshot, settings: Settings) -> list[Caution]:
    on_record = data.area_ha(data.lake) if data.lake and settings.area else None
    if not (on_record and settings.area) or 1 / SAME_AREA < settings.area / on_record < SAME_AREA:
        return []
    text = Finding(
        "another-area",
        f"The screening figure is for {amount(settings.area, AREA)}, but {data.lake} has "
        f"{amount(on_record, AREA)} on record.",
        steps=[
            Step("Use the area on record", analysis="screening", settings={"area": None}),
            to_table("lakes"),
        ],
    )
    return [Caution("Another area than the lake's", text)]


def _rate(data: Snapshot, settings: Settings) -> tuple[CatchRate, list[Caution]]:
    in_view, cautions = bool(data.lake and data.species), []
    rates = catch_rates(data, settings.gear) if in_view else {}
    year = settings.year or max(rates, default=None)
    own = rates.get(year or 0)
    if settings.fish_per_hour is not None:
        date = own.date if own else f"{year}-09" if year else ""
        own = CatchRate(date, settings.fish_per_hour, own.mean_weight_kg if own else math.nan, "the settings")
    if own is None:
        when = f" for {year}" if year else ""
        raise MissingData(
            f"There is no electrofishing catch rate{data.in_words}{when}. Type the fish per"
            f" hour{to_set('fish_per_hour')}, or import samples with their time.",
            "index",
            steps=[TYPE_A_CATCH_RATE],
            settings=["fish_per_hour"],
        )
    weight_kg = settings.mean_weight or own.mean_weight_kg
    if math.isnan(weight_kg) and in_view and year:
        near = mean_weight_near(data, year, _MOST_YEARS_TO_A_WEIGHT)
        weight_kg = near.weight.kg if near else weight_kg
        if near and near.year != year:
            cautions.append(
                Caution(
                    "A mean weight of another year",
                    Finding("borrowed-mean-weight", f"The mean weight is that of {near.year}."),
                )
            )
    if own.assumed:
        text = Finding(
            "index-as-fish-per-hour",
            f"The values of {own.source} are taken as fish per hour of electrofishing.",
            "Check that they are.",
            about=About("index"),
        )
        cautions.append(Caution("An index taken as fish per hour", text))
    return CatchRate(own.date, own.fish_per_hour, weight_kg, own.source, own.in_season), cautions


def _area(data: Snapshot, settings: Settings) -> float:
    if settings.area is not None:
        return settings.area
    if not equation_of(settings).area_power:
        return (data.area_ha(data.lake) if data.lake else None) or math.nan
    if data.lake is None:
        raise MissingData(
            f"The screening figure needs the lake's area. Type it in{to_set('area')}.",
            "lakes",
            settings=["area"],
        )
    return data.require_area_ha(data.lake)


def _beyond_iowa(rate: CatchRate, area_ha: float) -> list[Caution]:
    found = []
    for name, value, (least, most), quantity in (
        ("area", area_ha, IOWA_AREAS_HA, AREA),
        ("catch rate", rate.fish_per_hour, IOWA_RATES, PLAIN),
        ("mean weight", rate.mean_weight_kg, IOWA_WEIGHTS_KG, MASS),
    ):
        if not least * 0.995 <= value <= most * 1.005:
            text = Finding(
                "outside-iowa-range",
                f"The {name}, {amount(value, quantity)}, is outside the range of the Iowa lakes behind the "
                f"equation ({amount(least, quantity, 2, bare=True)}–{amount(most, quantity, 3)}), so the "
                "error may be larger.",
            )
            found.append(Caution(f"{name.capitalize()} outside the range of the Iowa lakes", text))
    nearest = min(max(area_ha, _FURTHEST_AREAS_HA[0]), _FURTHEST_AREAS_HA[1])
    if nearest != area_ha:
        text = found[0].text.but(more=f"The figure is that of a lake of {amount(nearest, AREA, 2)}.")
        found[0] = found[0]._replace(text=text)
    if not rate.in_season:
        text = Finding(
            "out-of-season",
            "The catch rate is not from August–October, as the equation's were.",
            "Spring rates can differ widely.",
        )
        found.append(Caution("Sampled outside August–October", text))
    return found
