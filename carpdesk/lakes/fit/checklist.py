"""Whether a fit can be trusted, in plain words, with what to do if it cannot."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from carpdesk.models.fitting import diagnostics
from carpdesk.models.fitting.diagnostics import Peel
from carpdesk.models.fitting.estimate import Fit
from carpdesk.models.fitting.likelihood import Parameter
from carpdesk.project.phrases import counted
from carpdesk.project.units import DENSITY, amount, number
from carpdesk.reports.report import Check

Status = Literal["pass", "warning", "fail"]
Finding = tuple[Status, str, str]
Limits = Sequence[tuple[float, float]]

YEARS_NEEDED = {"exponential": 3, "schaefer": 6, "fox": 6, "pella-tomlinson": 10}
RHO_RANGE = (-0.15, 0.20)
_WIDE_RATIO = 4.0
_RIVALS_THE_BIOMASS, _WIDE_MISS = 0.6, 2.0
_SAME_OPTIMUM, _RIVAL_OPTIMUM = 0.01, 1.92
_WORDS = {
    "r": "the growth rate",
    "k": "the carrying capacity",
    "p": "the shape",
    "b0": "the starting biomass",
}
_CURES = {
    "r": "Add years of surveys, or give a prior for r.",
    "k": "Use the exponential model, or give a prior for K.",
    "p": "Use the Schaefer or Fox model.",
    "b0": "Add a biomass estimate, or check the lake's area and the units of the harvest.",
}
_SIMPLER = "Try a simpler model, or give a prior for r or K."


def _worst(name: str, label: str, findings: list[Finding], otherwise: str) -> Check:
    """One line from the findings of the worst kind."""
    if not findings:
        return Check(name, label, "pass", otherwise)
    worst = [finding for finding in findings if finding[0] == "fail"] or findings
    return Check(name, label, worst[0][0], " ".join(text for _, text, _ in worst[:3]), worst[0][2])


def _converged(fit: Fit) -> Check:
    findings: list[Finding] = []
    if not fit.converged:
        findings.append(("fail", "The search stopped before it reached a best fit.", _SIMPLER))
    return _worst("converged", "Converged", findings, "The search reached a best fit.")


def _starts(fit: Fit) -> Check:
    optima = fit.optima
    loss = optima.objective - fit.objective
    agreeing = int(np.sum(loss < _SAME_OPTIMUM))
    other_r = np.exp(optima.theta[:, 0])
    rivals = optima.converged & (loss < _RIVAL_OPTIMUM) & (np.abs(np.log(other_r / fit.growth.r)) > 0.2)
    findings: list[Finding] = []
    if agreeing < 2:
        findings.append(("warning", f"Only 1 of {len(loss)} starts reached the best fit.", _SIMPLER))
    if rivals.any():
        rival = other_r[rivals][loss[rivals].argmin()]
        text = f"Another start fits about as well with r = {number(rival, 2)}."
        findings.append(("fail" if loss[rivals].min() < _SAME_OPTIMUM else "warning", text, _SIMPLER))
    return _worst(
        "starts", "Same answer from different starts", findings, f"{agreeing} of {len(loss)} starts agree."
    )


def _at_bound(parameter: Parameter, coded: float) -> Finding | None:
    low = coded - parameter.lower < parameter.upper - coded
    if parameter.series is None:
        end = "smallest" if low else "largest"
        text = f"{_WORDS[parameter.name].capitalize()} ran to the {end} value allowed."
        return "fail", text, _CURES[parameter.name]
    if parameter.name == "sigma" and low:
        # No scatter beyond the stated SDs is an ordinary result.
        text = f'The curve passes almost exactly through "{parameter.series.name}".'
        return None if parameter.stated else ("warning", text, "Enter an SD or CV for each observation.")
    return "fail", f'The model cannot follow "{parameter.series.name}".', "Check its values and their units."


def _bounds(fit: Fit) -> Check:
    likelihood, growth = fit.likelihood, fit.growth
    pinned = (_at_bound(likelihood.parameters[i], fit.theta[i]) for i in np.flatnonzero(fit.at_bound))
    findings = [finding for finding in pinned if finding]
    if likelihood.empties_the_lake(fit.theta):
        text = "The recorded harvest takes all or nearly all of the fitted stock."
        findings.insert(0, ("fail", text, "Check the lake's area and the harvest's units, or survey again."))
    if fit.b0 > 1.5 * growth.k:
        text = f"The stock starts at {number(fit.b0 / float(growth.k), 2)} times its carrying capacity."
        findings.append(("warning", text, "Set the starting biomass equal to K, or check the first surveys."))
    return _worst("bounds", "No parameter at a bound", findings, "The estimates lie inside their ranges.")


def _intervals(fit: Fit, limits: Limits) -> Check:
    findings: list[Finding] = []
    # An open K drags r with it, so K's finding and its cure come first.
    for name, column in sorted(fit.likelihood.column.items(), key=lambda item: item[0] != "k"):
        lower, upper = limits[column]
        missing = [side for side, unset in (("lower", lower == 0), ("upper", math.isinf(upper))) if unset]
        if missing:
            text = f"The data set no {' or '.join(missing)} limit on {_WORDS[name]}."
            findings.append(("warning" if name == "p" else "fail", text, _CURES[name]))
        elif math.isnan(lower + upper):
            findings.append(("warning", f"A limit of {_WORDS[name]} could not be found.", _SIMPLER))
        elif upper > _WIDE_RATIO * lower:
            text = f"The interval of {_WORDS[name]} spans a factor of {number(upper / lower, 2)}."
            findings.append(("warning", text, _CURES[name]))
    if np.isnan(fit.covariance).all():
        findings.append(
            ("warning", "The best fit has no clear peak, so it has no standard errors.", _SIMPLER)
        )
    return _worst(
        "intervals", "Usable intervals", findings, "The 95% intervals are finite and fairly narrow."
    )


def enough_data(fit: Fit) -> Check:
    """Whether the record is long enough for the model, whatever the fit came to."""
    likelihood, choice = fit.likelihood, fit.likelihood.choice
    years, count, size = len(likelihood.stock.years), likelihood.count, len(fit.theta)
    have = f"{counted(count, 'observation')} in {counted(years, 'year')}, for {size} parameters."
    needed = YEARS_NEEDED[choice.model]
    findings: list[Finding] = []
    if years < needed:
        name = "r" if choice.model == "exponential" else "k" if years < YEARS_NEEDED["schaefer"] else "p"
        what = {"r": "a growth rate", "k": "a carrying capacity", "p": "the shape of the curve"}[name]
        text = f"{counted(years, 'year')} of surveys cannot give {what}: that takes {needed} or more."
        if name in choice.priors and choice.model != "pella-tomlinson":
            findings.append(("warning", f"{text} It rests on the prior.", "Keep surveying each year."))
        else:
            findings.append(("fail", text, _CURES["p" if name in choice.priors else name]))
    if count + len(choice.priors) <= size:
        findings.append(("fail", f"Too few: {have}", "Add surveys, or give a prior for r."))
    elif count < 3 * size and not findings:
        findings.append(("warning", f"Only {have}", "Keep surveying each year: the estimates may move."))
    return _worst("data", "Enough data", findings, have)


def _residuals(fit: Fit) -> Check:
    likelihood = fit.likelihood
    with_sigma = {parameter.series for parameter in likelihood.parameters if parameter.name == "sigma"}
    findings: list[Finding] = []
    for series, residuals in diagnostics.standardised_residuals(fit).items():
        if (chance := diagnostics.runs_p_value(residuals)) < 0.05:
            text = f'"{series.name}" stays on one side of the curve for years (p = {chance:.1g}).'
            advice = "Try another model, or look for a change in gear, a fish kill or a strong year class."
            findings.append(("fail" if chance < 0.001 else "warning", text, advice))
        as_stated = (
            series.kind == "index" and series not in with_sigma and series not in likelihood.assumed_cvs
        )
        if as_stated and (chance := diagnostics.scatter_p_value(residuals)) < 0.02:
            text = f'"{series.name}" scatters more than its CVs allow, so the intervals are too narrow.'
            advice = 'Under Data, set CPUE error to "CV plus extra scatter".'
            findings.append(("fail" if chance < 0.001 else "warning", text, advice))
    short = max(len(series.times) for series in likelihood.stock.series) < 8
    otherwise = "None shows, though so short a record could hide one." if short else "None shows."
    return _worst("residuals", "No pattern in the residuals", findings, otherwise)


def _follows(fit: Fit) -> Check:
    """A fit can explain its estimates away as scatter, and follow the CPUE or a prior instead."""
    findings: list[Finding] = []
    advice = "Use the forecast, which allows for good and bad years."
    for parameter, sigma in zip(fit.likelihood.parameters, fit.estimates, strict=True):
        series = parameter.series
        if parameter.name == "sigma" and series and series.kind == "biomass":
            share = sigma / fit.biomass(series.times).mean() if parameter.stated else sigma
            if share > _RIVALS_THE_BIOMASS:
                text = (
                    f"The estimates scatter about the curve by {number(share, 2)} times the fitted biomass."
                )
                findings.append(("fail", text, advice))
    for series in (s for s in fit.likelihood.stock.series if s.kind == "biomass"):
        latest = int(series.times.argmax())
        seen, fitted = float(series.values[latest]), float(fit.biomass(series.times)[latest])
        allowed = max(
            math.log(_WIDE_MISS), 2 * math.sqrt(math.log1p(np.nan_to_num(series.sds[latest] / seen) ** 2))
        )
        if not fitted > 0 or abs(math.log(fitted / seen)) > allowed:
            gives, found = amount(fitted, DENSITY), amount(seen, DENSITY)
            text = f"The curve gives {gives} where the latest estimate is {found}."
            findings.insert(0, ("fail", text, advice))
    otherwise = (
        "The curve stays near them."
        if any(s.kind == "biomass" for s in fit.likelihood.stock.series)
        else "There are none."
    )
    return _worst("surveys", "Follows the biomass estimates", findings, otherwise)


def _stable(peels: Sequence[Peel]) -> Check:
    name, label = "retrospective", "Stable when the last years are dropped"
    if not peels:
        return Check(name, label, "warning", "Too few years to test.", "Keep surveying each year.")
    rho = diagnostics.mohns_rho(peels)
    text = f"Mohn's rho is {rho:+.2f} over {counted(len(peels), 'refit')}."
    if RHO_RANGE[0] <= rho <= RHO_RANGE[1]:
        return Check(name, label, "pass", text)
    text += f" Each new year has tended to {'lower' if rho > 0 else 'raise'} the estimate of biomass."
    advice = "See the retrospective plot, and make a new biomass estimate before relying on the fit."
    severe = len(peels) >= 3 and not 0.5 < float(np.median([peel.change for peel in peels])) + 1 < 2
    return Check(name, label, "fail" if severe else "warning", text, advice)


def estimate_checks(fit: Fit, limits: Limits) -> tuple[Check, ...]:
    """Whether the parameters have been found, and are pinned down."""
    return _converged(fit), _starts(fit), _bounds(fit), _intervals(fit, limits)


def checklist(fit: Fit, limits: Limits, peels: Sequence[Peel]) -> tuple[Check, ...]:
    return *estimate_checks(fit, limits), enough_data(fit), _follows(fit), _residuals(fit), _stable(peels)
