"""A stock with CPUE and no biomass estimate: the rough figure that can stand in, and the offer of it."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from carpdesk.errors import UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.observations import calibration
from carpdesk.lakes.observations import screening_settings as screening
from carpdesk.lakes.observations.measured import PREDICTED, Observation, observed
from carpdesk.lakes.observations.screening import screen
from carpdesk.lakes.observations.screening_rates import catch_rates
from carpdesk.lakes.records.typing_steps import TYPE_A_CATCH_RATE, TYPE_A_STUDY
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.places import to_page
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.saved import stored_settings


def rough_biomass(data: Snapshot, warnings: list[Finding]) -> list[Observation]:
    """The latest figure that the user opted for: that of the project's own lakes, or else by screening.

    One year alone, since an equation that is wrong for a lake is wrong for it every year.
    """
    settings = stored_settings(data, "cpue-biomass", calibration.Settings)
    if settings.use_in_models:
        try:
            date, density = calibration.latest_prediction(data, settings)
        except UserError as error:
            warnings.append(error.as_finding("no-prediction", "No biomass can be predicted from CPUE."))
        else:
            text = f"The biomass of {date[:4]} is not measured: it is predicted from CPUE and other lakes."
            warnings.append(Finding("predicted-biomass", text, deciding=True))
            return [observed("biomass", "biomass", date, density, PREDICTED)]
    chosen = stored_settings(data, "screening", screening.Settings)
    if not chosen.use_in_models:
        return []
    try:
        figure = screen(data, chosen)
    except UserError as error:
        warnings.append(error.as_finding("no-prediction", "The catch rate gives no screening figure."))
        return []
    if not figure.rate.date:
        warnings.append(
            Finding(
                "no-prediction",
                "The screening figure is not used, as it has no year.",
                advice="Give one on the Estimation tab.",
                steps=[to_page("screening", "Estimation")],
            )
        )
        return []
    text = (
        f"The biomass of {figure.rate.date[:4]} is not measured: it is a screening figure from the catch "
        f"rate, and could be {figure.density_kg_ha.upper / figure.density_kg_ha.value:.2g} times too high or "
        "low."
    )
    warnings += [
        Finding("predicted-biomass", text, deciding=True),
        *(caution.text for caution in figure.cautions),
    ]
    shown, raw = (
        observed("biomass", "biomass", figure.rate.date, density, PREDICTED)
        for density in (figure.density_kg_ha, figure.by_equation)
    )
    return [replace(shown, raw=raw)]


class Offer(NamedTuple):
    """``text`` is a sentence if CPUE could stand in, and otherwise empty. The likeliest step comes first."""

    text: str
    steps: tuple[Step, ...]


def ways_to_an_estimate(data: Snapshot) -> Offer:
    """What to offer for the one stock in view, which has no biomass estimate."""
    lake, species = data.one_stock()
    data = data.select(lake, species)

    def use(analysis: str) -> tuple[Step, ...]:
        settings = {"use_in_models": True}
        step = Step("Use the catch rate", analysis=analysis, settings=settings, lake=lake, species=species)
        return step, TYPE_A_STUDY

    if data.stocks(("index", "fish")):
        with suppress(UserError):
            calibration.latest_prediction(data, stored_settings(data, "cpue-biomass", calibration.Settings))
            return Offer("Its CPUE can give a rough one, judging by your other lakes.", use("cpue-biomass"))
        chosen = stored_settings(data, "screening", screening.Settings)
        with suppress(UserError):
            if screen(data, chosen).rate.date:
                return Offer("Its catch rate (CPUE) can give a rough one, by screening.", use("screening"))
        if species == COMMON_CARP and any(rate.fish_per_hour for rate in catch_rates(data).values()):
            text = "Its catch rate (CPUE) can give a rough one, once the mean weight and area are known."
            return Offer(text, use("screening"))
    return Offer("", (TYPE_A_STUDY, TYPE_A_CATCH_RATE) if species == COMMON_CARP else (TYPE_A_STUDY,))
