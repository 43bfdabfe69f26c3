"""The growth and weight of a lake's own fish, where its records can give them."""

import math

import numpy as np

from carpdesk.analyses.cohorts._lake_data import LakeData
from carpdesk.analyses.estimation import growth, life_history
from carpdesk.analyses.setting_values import saved_settings
from carpdesk.errors import MissingData, UserError
from carpdesk.findings import Finding, Step, Weight
from carpdesk.lakes.records.sampled_fish import sampled_fish
from carpdesk.models.cohort.parameters import LIMITS, MALHEUR, MOST_AGES, Estimate, Lake
from carpdesk.models.von_bertalanffy import bootstrap_curves, fit_growth
from carpdesk.progress import Progress
from carpdesk.project.places import places_of
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import LENGTH, amount

_RESAMPLES = 1000
_LEAST_SHARE_USABLE = 0.8
# Mortality depends on length over L∞. An L∞ far beyond the fish, or a yearling of next to no length, would
# kill them all, however well the curve fits the ages that were sampled.
_MOST_LINF_OVER_LONGEST = 1.5
_LEAST_YEARLING_OVER_LINF = 0.1
_MOST_LM50_OVER_LINF = 2 / 3


def add_life_history(own: LakeData, data: Snapshot, progress: Progress) -> None:
    try:
        _add_growth(own, data, progress)
    except MissingData:
        told = _borrowed(own, "growth", "it has no aged and measured fish")
        own.warnings.append(Finding("borrowed-growth", told, weight=Weight.NOTE))
    except UserError as reason:
        told = _borrowed(own, "growth", "its own cannot be estimated")
        own.warnings.append(reason.as_finding("borrowed-growth", told, steps=places_of(reason)))
        own.steps.append(Step("Look at the growth fit", analysis="growth"))
    try:
        _add_length_weight(own, data)
    except UserError as reason:
        told = _borrowed(own, "length–weight", "its own cannot be fitted")
        own.warnings.append(Finding("borrowed-length-weight", told, weight=Weight.NOTE))
        own.notes.append(f"No length–weight fit: {reason}")


def _borrowed(own: LakeData, what: str, because: str) -> str:
    return f"{own.lake} borrows its {what} from Malheur Lake's carp, because {because}."


def _add_growth(own: LakeData, data: Snapshot, progress: Progress) -> None:
    settings = saved_settings(data, "growth", growth.Settings)
    fish = sampled_fish(data, settings, ["age", "length_mm"], "ages with lengths")
    ages, lengths, counts = (fish[name].to_numpy(float) for name in ("age", "length_mm", "count"))
    fit = fit_growth(ages, lengths, counts, fix_t0=settings.fix_t0)
    resampled = bootstrap_curves(
        (ages, lengths, counts),
        fix_t0=settings.fix_t0,
        resamples=_RESAMPLES,
        seed=settings.seed,
        progress=progress,
    )
    linf, k, t0 = curves = np.column_stack([[fit.linf, fit.k, fit.t0], resampled])
    level = linf <= min(_MOST_LINF_OVER_LONGEST * lengths.max(), LIMITS["linf"][1])
    young = -np.expm1(np.minimum(-k * (1 - t0), 0)) >= _LEAST_YEARLING_OVER_LINF
    usable = level & young & (k <= LIMITS["k"][1]) & (t0 >= LIMITS["t0"][0])
    if not usable[0] or usable.mean() < _LEAST_SHARE_USABLE:
        sd = amount(math.sqrt(fit.covariance[0, 0]), LENGTH)
        raise UserError(
            f"The {fit.n:,} aged fish do not show where length levels off (L∞ {amount(fit.linf, LENGTH)}, SE "
            f"{sd}). Age more old fish."
            if level.mean() < young.mean() or not level[0]
            else f"The {fit.n:,} aged fish give no believable length at age 1. Age more young fish."
        )
    names = "linf", "k", "t0"
    own.add_sample(
        dict(zip(names, curves[:, 0].tolist(), strict=True)), dict(zip(names, curves[:, usable], strict=True))
    )
    dropped = f", less the {1 - usable.mean():.0%} with no believable curve" * bool(usable.mean() < 0.99)
    own.notes.append(
        f"Growth is drawn from {_RESAMPLES:,} resamples of {fit.n:,} aged fish from {own.lake}{dropped}."
    )
    if ages.max() > Lake.ages:
        own.oldest_age = min(int(ages.max()), MOST_AGES)
    _shorten_maturity(own, fit.linf)


def _shorten_maturity(own: LakeData, linf: float) -> None:
    """Fish that stop growing short of Malheur's lengths of maturity would never spawn."""
    scale = _MOST_LM50_OVER_LINF * linf / MALHEUR["lm50"].mean
    if scale < 1:
        for name in ("lm50", "lm95"):
            own.estimates[name] = Estimate(scale * MALHEUR[name].mean, scale * MALHEUR[name].sd)
        own.notes.append("These fish stay small, so half are taken to be mature at two thirds of L∞.")


def _add_length_weight(own: LakeData, data: Snapshot) -> None:
    fit = life_history.length_weight_fit(data)
    # CarpMOD's a is minus the intercept, which reverses its correlation with the slope.
    own.add_fit({"a": -fit.intercept, "b": fit.slope}, fit.covariance * np.array([[1, -1], [-1, 1]]))
    own.notes.append(f"Length–weight is fitted to {fit.n:,} fish from {own.lake}.")
