"""Simulated marking studies, planned or with hauls in them, and what the estimators make of them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from carpdesk.analyses import catalogue
from carpdesk.lakes.estimates._occasions import from_tallies
from carpdesk.lakes.estimates._study_hauls import harvested_during, usual_date
from carpdesk.models import mark_recapture
from tests.helpers import snapshot_with

SIZE, WEIGHT_KG = 10_000, 2.0


class Design(NamedTuple):
    """``hauls`` are shares of the stock, by month. ``handed_in`` is the share of their tags that is."""

    months: tuple[int, ...]
    catch: int
    hauls: tuple[tuple[int, float], ...]
    handed_in: float
    on_record: bool = True

    def __str__(self):
        record = "on record" if self.on_record else "not on record"
        return (
            f"{len(self.months)} samples, {len(self.hauls)} hauls {record}, {self.handed_in:.0%} of tags in"
        )


_TWO, _MANY = ((5, 10), 800, ((6, 1 / 3),)), ((3, 4, 5, 6, 7, 8, 9, 10), 200, ((4, 0.3), (8, 0.4)))
DESIGNS = [
    Design(*plan, handed_in, on_record)
    for plan in (_TWO, _MANY)
    for handed_in, on_record in ((0, True), (0.4, True), (1, True), (1, False))
]


def _study(design, rng):
    """The tallies, the hauls, and the stock from each date on."""
    size, marks, tallies, hauls, sizes = SIZE, 0, [], [], {"2020": SIZE}
    for month in range(1, 13):
        if month in design.months:
            again = rng.hypergeometric(marks, size - marks, design.catch)
            marks += design.catch - again
            tallies.append((f"2020-{month:02}-01", design.catch, again, 0))
        if share := dict(design.hauls).get(month):
            date, taken = f"2020-{month:02}-15", round(share * size)
            tags = rng.hypergeometric(marks, size - marks, taken)
            size, marks = size - taken, marks - tags
            sizes[date] = size
            tallies.append((date, 0, 0, rng.binomial(tags, design.handed_in)))
            hauls += [(date, taken * WEIGHT_KG)] * design.on_record
    tallies = pd.DataFrame(tallies, columns=["date", "caught", "recaptured", "removed"])
    return (
        tallies.assign(newly_marked=np.nan, effort=np.nan),
        pd.DataFrame(hauls, columns=["date", "weight_kg"]),
        sizes,
    )


def _default(occasions):
    two = occasions.with_catch == 2
    return mark_recapture.chapman(*occasions.two_samples()) if two else mark_recapture.schnabel(occasions)


def studies(design, count, rng, *, allow_for_hauls=True):
    """Each estimate over the true stock of its date, and whether its limits held that stock."""
    ratios, covered = [], []
    for _ in range(count):
        tallies, hauls, sizes = _study(design, rng)
        study = from_tallies(tallies)
        harvested = harvested_during(study, hauls, WEIGHT_KG) if allow_for_hauls else None
        size = harvested.model.estimate(_default) if harvested else _default(study.occasions)
        date = harvested.date if harvested else usual_date(study)
        truth = sizes[max(day for day in sizes if day <= date)]
        ratios.append(size.value / truth)
        covered.append(size.lower <= truth <= size.upper)
    return np.array(ratios), np.array(covered)


def planned_studies(settings, rng, count=20_000):
    """The share of studies run to a plan whose Chapman estimate is as close as the plan promised."""
    (plan,) = catalogue.run("survey-plan", snapshot_with(), settings).table("plan").rows
    size, marked, examined = int(plan["n"]), plan["marked"], plan["examined"]
    found = rng.hypergeometric(marked, size - marked, examined, count)
    estimates = (marked + 1) * (examined + 1) / (found + 1) - 1
    return np.mean(np.abs(estimates / size - 1) <= plan["precision"])
