"""What a quota would be over other lengths and at other odds, and what its uncertainty costs."""

import math
from dataclasses import replace

import numpy as np

from carpdesk.lakes.plans.outlook import Outlook
from carpdesk.lakes.plans.quota import Quota
from carpdesk.models.plans import margin
from carpdesk.models.plans import published as model
from carpdesk.progress import Progress
from carpdesk.project.units import DENSITY, MASS, Quantity, amount
from carpdesk.reports.report import Column, Table

_LENGTHS = (1, 2, 3, 4, 5, 7, 10)
_CONFIDENCES = (0.5, 0.7, 0.8, 0.9, 0.95)
_SOURCES = {"biomass": "Uncertain biomass", "growth": "Uncertain growth", "landing": "Underharvest"}


def _weight_unit(quota: Quota) -> tuple[str, Quantity, float]:
    """Totals where the area is known, and otherwise weights per area."""
    return ("kg_ha", DENSITY, 1.0) if quota.area_ha is None else ("kg", MASS, quota.area_ha)


def lengths_table(outlook: Outlook, quota: Quota, progress: Progress) -> Table:
    settings, (suffix, quantity, scale) = quota.settings, _weight_unit(quota)
    levels = sorted({*_CONFIDENCES, settings.confidence or 0.5}) if quota.uncertain else []
    names = {level: f"at_{level * 100:g}_{suffix}" for level in levels}
    lengths, rows = sorted({*_LENGTHS, settings.years}), []
    for done, years in enumerate(lengths):
        progress(done / len(lengths), "Trying other contract lengths")
        needs = outlook.needs(years)
        if quota.plan is None:
            point = float(model.needed(outlook.point, outlook.schedule(years), settings.target))
        else:
            point = margin.point_goal(outlook._futures, years, settings.target)
        row = {"years": years, "last_year": quota.first_year + years - 1, f"point_{suffix}": point * scale}
        rows.append(row | {name: model.at_confidence(needs, level) * scale for level, name in names.items()})
    columns = (
        Column("years", "Years", style="count"),
        Column("last_year", "Ending", style="year"),
        Column(f"point_{suffix}", "Best estimate", quantity),
        *(Column(name, f"{level * 100:g}% chance", quantity) for level, name in names.items()),
    )
    note = "The yearly minimum for each length of contract."
    if quota.plan is not None:
        note = "The level goal for each length of contract, before rounding. A gap is out of reach."
    return Table("by_length", "Length and odds", columns, rows, note)


def margin_table(outlook: Outlook, quota: Quota, confidence: float) -> Table | None:
    """None where the target is out of reach without one of the sources, so that its part has no size."""
    if quota.plan is None:
        plan, target = outlook.schedule(quota.settings.years), quota.settings.target
        certain = replace(outlook.point, landed=np.ones_like(outlook.point.landed))
        margins = model.margins(certain, outlook.drawn, plan, target, confidence)
        point = float(model.needed(certain, plan, target))
    else:
        point, margins = margin.margins(outlook._futures, outlook._aim)
    if not math.isfinite(point + sum(part.added for part in margins.values())):
        return None
    suffix, quantity, scale = _weight_unit(quota)
    parts: list[tuple[str, str, float, float | None]] = [
        ("point", "Best estimates, landed in full", point, None)
    ]
    parts += [(name, _SOURCES[name], margin.added, margin.quota_without) for name, margin in margins.items()]
    rows = (
        {
            "source": name,
            "label": label,
            suffix: kg_ha * scale,
            "share": kg_ha / quota.computed_kg_ha,
            f"without_{suffix}": None if without is None else without * scale,
        }
        for name, label, kg_ha, without in parts
    )
    columns = (
        Column("source", "Source", hidden=True),
        Column("label", "Owed to"),
        Column(suffix, "Yearly weight", quantity),
        Column("share", "Share", style="percent"),
        Column(f"without_{suffix}", "Quota without it", quantity),
    )
    saving = quota.computed_kg_ha - margins["biomass"].quota_without
    note = (
        "A survey that fixed the biomass exactly, at today's best estimate, would save"
        f" {amount(saving * scale, quantity)} a year ({saving / quota.computed_kg_ha:.0%}); a real one would"
        " save less."
        if saving > 0.005 * quota.computed_kg_ha
        else "A better biomass estimate would not lower this quota."
    )
    return Table("margin", "Cost of uncertainty", columns, rows, note)
