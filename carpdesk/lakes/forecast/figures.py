"""The plots of a forecast: the stock's history, and each prior beside its posterior."""

import math
from collections.abc import Sequence

import numpy as np

from carpdesk.lakes.forecast.evidence import Evidence
from carpdesk.lakes.observations.history import Observation
from carpdesk.lakes.target import target_rule
from carpdesk.models.dynamics import Floats
from carpdesk.models.stock_model import LogNormal, Posterior
from carpdesk.models.stock_model.course import Course
from carpdesk.project.dates import day_at, in_words
from carpdesk.project.units import Quantity
from carpdesk.reports.figures import (
    BIOMASS_AXIS,
    YEAR_AXIS,
    Axis,
    Band,
    Bars,
    Colour,
    Figure,
    Layer,
    Line,
    Points,
    Rule,
)

_Z80 = 1.2816
_BINS = 60


def first_shown(known: Evidence, posterior: Posterior) -> int:
    """The year before which there is nothing to see but the prior."""
    hauls = [event.time for event in posterior.events if event.catch]
    return math.floor(min(known.used[0].time - 1, *hauls[:1], math.inf))


def _surveys(found: Sequence[Observation], evidence: Evidence, label: str, colour: Colour) -> list[Layer]:
    if not found:
        return []
    values = np.array([o.value for o in found])
    reach = np.exp(_Z80 * np.sqrt(np.log1p(np.array([evidence.cv(o) for o in found]) ** 2)))
    names = [f"{in_words(o.date)}, {o.source}" for o in found]
    limits, hollow = (values / reach, values * reach), colour == "muted"
    return [Points([o.time for o in found], values, label, colour, *limits, hollow=hollow, names=names)]


def scaled_cpue(known: Evidence, posterior: Posterior) -> list[Layer]:
    """Each series, divided by its catchability."""
    layers: list[Layer] = []
    for series, q in enumerate(np.exp(np.median(posterior.path_log_q[1:], axis=1)), 1):
        members = [o for o, of in zip(known.used, posterior.record.series, strict=True) if of == series]
        layers.append(
            Points(
                [o.time for o in members],
                [o.value / q for o in members],
                f"{members[0].series}, scaled",
                series + 1,
                symbol="triangle",
                names=[in_words(o.date) for o in members],
            )
        )
    return layers


def history(
    evidence: Evidence,
    known: Evidence,
    posterior: Posterior,
    course: Course,
    stray: Sequence[Observation],
    target_kg_ha: float | None,
) -> Figure:
    since = first_shown(known, posterior)
    past, ahead = (course.times >= since) & (course.times <= course.now), course.times >= course.now
    low, median, high = course.quantiles.T
    layers: list[Layer] = [
        Band(course.times[past], low[past], high[past], "80% range"),
        Band(course.times[ahead], low[ahead], high[ahead], "80% range, if unfished", opacity=0.09),
    ]
    if hauls := [event for event in posterior.events if event.catch]:
        width = max(0.08, (course.times[-1] - since) / 250)
        layers.append(Bars([e.time for e in hauls], [e.catch for e in hauls], "Hauls", "harvest", width))
    if target_kg_ha is not None:
        layers.append(target_rule(target_kg_ha))
    layers += [
        Rule(course.now, in_words(str(day_at(course.now))), "muted", vertical=True),
        Line(course.times[past], median[past], "Best guess"),
        Line(course.times[ahead], median[ahead], "If unfished", dashed=True),
    ]
    layers += scaled_cpue(known, posterior)
    unused = [o for o in evidence.observations if o.kind == "biomass" and o not in known.estimates]
    layers += [
        *_surveys([o for o in known.estimates if o not in stray], evidence, "Surveys", "observed"),
        *_surveys([o for o in known.estimates if o in stray], evidence, "In conflict", "bad"),
        *_surveys(unused, evidence, "Not used", "muted"),
    ]
    return Figure("history", "Biomass, past and to come", YEAR_AXIS, BIOMASS_AXIS, layers)


def prior_and_posterior(name: str, label: str, quantity: Quantity, prior: LogNormal, draws: Floats) -> Figure:
    """Both as densities of the logarithm, so that equal areas are equal chances on the log axis."""
    logs, centre = np.log(draws), math.log(prior.median)
    low, high = np.quantile(logs, (0.001, 0.999))
    heights, edges = np.histogram(logs, _BINS, (low, high + 1e-9), density=True)
    smooth = np.convolve(heights, np.array([1, 3, 4, 3, 1]) / 12, "same")
    middles = np.exp((edges[1:] + edges[:-1]) / 2)
    grid = np.linspace(min(low, centre - 3 * prior.log_sd), max(high, centre + 3 * prior.log_sd), 120)
    before = np.exp(-0.5 * ((grid - centre) / prior.log_sd) ** 2) / (prior.log_sd * math.sqrt(2 * math.pi))
    return Figure(
        f"prior_{name}",
        f"{label}: before and after this lake's records",
        Axis(label, quantity, log=True),
        Axis("Belief", zero=True),
        [
            Band(middles, np.zeros(_BINS), smooth, "With this lake's records (posterior)", opacity=0.45),
            Line(np.exp(grid), before, "Borrowed (prior)", "muted", dashed=True),
        ],
        group="What this lake's records taught, and what is borrowed",
        panel=label,
    )
