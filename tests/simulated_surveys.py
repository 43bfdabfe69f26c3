"""Simulated surveys whose truth is known. Those for ``scored`` give an estimate, or None, and the truth."""

import math
from contextlib import suppress

import numpy as np
import pandas as pd

from carpdesk.errors import UserError
from carpdesk.lakes.estimates._earlier_marks import EarlierMarks
from carpdesk.lakes.estimates._occasions import Study, leaving_out
from carpdesk.lakes.estimates.abundance_settings import Settings
from carpdesk.models import capture_likelihood, mortality, open_population
from carpdesk.models.mark_recapture import Occasions, chapman, schnabel


def scored(survey, count, seed=1, **design):
    """The median ratio to the truth, the share of limits that hold it, and the share with no estimate."""
    rng = np.random.default_rng(seed)
    found = [(e, truth) for e, truth in (survey(rng, **design) for _ in range(count)) if e]
    covered = np.mean([e.lower <= truth <= e.upper for e, truth in found])
    return np.median([e.value / truth for e, truth in found]), covered, 1 - len(found) / count


def blank_day(rng, size=10_000, catch=150, days=6):
    """Every unmarked fish is marked, and the fourth day's recaptures are not written down."""
    recaptured = np.zeros(days)
    for day in range(1, days):
        marks = round(day * catch - recaptured.sum())
        recaptured[day] = rng.hypergeometric(marks, size - marks, catch)
    blank, caught = np.arange(days) == 3, np.full(days, float(catch))
    recaptured[blank] = 0
    seen = Occasions(caught, recaptured, caught - recaptured, np.zeros(days))
    study = Study([f"2020-05-{day + 1:02}" for day in range(days)], seen, np.full(days, np.nan))
    return schnabel(leaving_out(study, blank, blank, "marks").occasions), size


def removals(rng, size, share, efforts, log_sd=0.0):
    """``log_sd`` is that of catchability from pass to pass."""
    catch = []
    for effort in efforts:
        chance = 1 - (1 - share) ** (effort * rng.lognormal(0, log_sd))
        catch.append(rng.binomial(size - sum(catch), chance))
    with suppress(UserError):
        return capture_likelihood.removal(np.array(catch, float), np.array(efforts, float)).size, size
    return None, size


def survival(rng, released, yearly, capture, years):
    """Each sample releases ``released`` new tags. ``years`` are the times between samples."""
    count = len(years) + 1
    first = np.repeat(np.arange(count), released)
    lasts = rng.random((len(first), count)) < np.append(1, yearly ** np.array(years))
    after = np.arange(count) > first[:, None]
    alive = np.cumprod(lasts | ~after, axis=1) * after
    caught = (alive * (rng.random(alive.shape) < capture) > 0) | (np.arange(count) == first[:, None])
    fish, period = np.nonzero(caught)
    none, sampled = np.zeros(count), np.ones(len(fish), bool)
    seen = open_population.encounters(fish, period, sampled, ~sampled, none, none)
    constant = {"survival_varies": False, "capture_varies": False, "profile": True}
    return open_population.cormack_jolly_seber(seen, np.array(years, float), **constant).survival[0], yearly


def _at_age(rng, fish, dying, log_sd):
    """From age 0. ``log_sd`` is that of year classes."""
    shares = (1 - dying) ** np.arange(80) * rng.lognormal(0, log_sd, 80)
    return rng.multinomial(fish, shares / shares.sum()).astype(float)


def taken_for_plus_group(rng, dying, last, log_sd):
    counts = _at_age(rng, 300, dying, log_sd)
    if last:
        counts = np.append(counts[:last], counts[last:].sum())
    return mortality.looks_like_plus_group(np.flatnonzero(counts).astype(float), counts[counts > 0])


def ages(rng, fish, dying, last, plus, log_sd=0.0):
    """With the fish over ``last`` pooled or cut off."""
    counts = _at_age(rng, fish, dying, log_sd)
    kept, years = counts[: last + 1], np.arange(last + 1.0)
    if plus:
        kept[-1] = counts[last:].sum()
    z = mortality.plus_group_z(years, kept) if plus else mortality.cut_off_z(years, kept, last)
    return z, -math.log(1 - dying)


def earlier_marks(rng, marked, examined, years, sd, hauled=0.0, size=10_000):
    """Marked once, in a stock that recruits keep steady. The true share that lasts is drawn about 80%.

    Each winter a haul takes the share ``hauled``, and hands in no tags.
    """
    lasting, marks, found = min(rng.normal(0.8, sd), 1), marked, [0]
    for _ in range(years):
        marks = rng.binomial(marks, lasting * (1 - hauled))
        found.append(rng.hypergeometric(marks, size - marks, examined))
    none = np.zeros(years + 1)
    seen = Occasions(
        np.array([marked, *[examined] * years], float), np.array(found, float), none.copy(), none
    )
    seen.newly_marked[0] = marked
    whole = Study([f"{2020 + year}-06-01" for year in range(years + 1)], seen, none)
    winters = [f"{2020 + year}-12-01" for year in range(years)]
    hauls = pd.DataFrame({"date": winters, "weight_kg": hauled * size})
    earlier = EarlierMarks(whole, hauls, 1.0, Settings(mark_survival=0.8, mark_survival_sd=sd), 0.8)
    study, harvested = earlier.latest

    def method(occasions):
        return chapman(*occasions.two_samples())

    return earlier.with_doubt(
        harvested.model.estimate(method) if harvested else method(study.occasions)
    ), size
