"""A stock from the model fit, and whether the fit is fit for that."""

from dataclasses import replace

from carpdesk.errors import UserError
from carpdesk.findings import Finding, Weight
from carpdesk.lakes.fit.lake_fit import LakeFit, fit_lake
from carpdesk.lakes.fit.options import Settings as FitSettings
from carpdesk.lakes.observations import history
from carpdesk.lakes.stock._growth import growth_words
from carpdesk.lakes.stock._options import StockSettings
from carpdesk.lakes.stock.result import INSTANT, Stock
from carpdesk.progress import Progress
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.saved import stored_settings

_YEARS_FOR_A_FIT = 3


def chosen_fit(data: Snapshot, settings: StockSettings, progress: Progress) -> LakeFit:
    chosen = stored_settings(data, "fit", FitSettings)
    order = settings.harvest_order or chosen.harvest_order
    return fit_lake(
        data, replace(chosen, model=settings.model or chosen.model, harvest_order=order), progress
    )


def _surveyed_years(found: history.Observations) -> int:
    return len({observation.year for observation in found.used_biomass})


def enough_for_a_fit(found: history.Observations) -> bool:
    return _surveyed_years(found) >= _YEARS_FOR_A_FIT


def automatic_fit(
    data: Snapshot, settings: StockSettings, found: history.Observations, progress: Progress
) -> tuple[LakeFit | None, str]:
    """The fit if it is the right basis, and why it is or is not."""
    instead = "The latest estimate is used rather than a model fit, because"
    years = _surveyed_years(found)
    if settings.r is not None or settings.r_sd is not None:
        return None, f"{instead} {'the SD of r' if settings.r is None else 'a growth rate'} was typed in."
    if not enough_for_a_fit(found):
        return (
            None,
            (
                f"{instead} a fit needs {_YEARS_FOR_A_FIT} years of estimates and there"
                f" {'is' if years == 1 else 'are'} {years}."
            ),
        )
    try:
        fit = chosen_fit(data, settings, progress)
    except UserError as error:
        return None, f"{instead} the model could not be fitted. {error}"
    if fit.biomass_years < _YEARS_FOR_A_FIT:
        return (
            None,
            f"{instead} the fit is set to use fewer than {_YEARS_FOR_A_FIT} years of biomass estimates.",
        )
    if not fit.passes:
        failed = next(check for check in fit.checks if check.status == "fail")
        return None, f"{instead} the fit fails its checks. {failed.finding}"
    return (
        fit,
        f"The model fit is used, because there are {years} years of estimates and it passes its checks.",
    )


def from_fit(fit: LakeFit, start: float) -> Stock:
    # A haul on the first day belongs to what is planned, not to what has happened.
    eve = max(start - INSTANT, min(start, fit.record.stock.start))
    used = tuple(observation for observation, reason in fit.record.observations if not reason)
    years = "–".join(sorted({min(o.date for o in used)[:4], max(o.date for o in used)[:4]}))
    cautions = [check.finding for check in fit.checks if check.status == "warning" and fit.passes]
    estimates, warnings = [o for o in used if o.kind == "biomass"], list(fit.warnings)
    if not fit.passes:
        warnings[0] = warnings[0].but(weight=Weight.BARS_SIGNING)
    if cautions:
        warnings.append(Finding("fit-reservations", "The fit passes with reservations.", " ".join(cautions)))
    return Stock(
        "fit",
        fit.growth,
        fit.biomass_at(eve),
        start,
        f"A model fitted to this lake's data of {years}: {growth_words(fit.growth)}.",
        lambda count, rng, progress: fit.draw(count, rng, eve, progress),
        last_observation=fit.last_observation_time,
        observations=used,
        doubtful=not fit.passes,
        warnings=tuple(warnings),
        rough=bool(estimates) and all(o.source == history.PREDICTED for o in estimates),
    )
