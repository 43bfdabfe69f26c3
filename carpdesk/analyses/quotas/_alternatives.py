"""What a quota would be over other lengths and at other odds, and what its uncertainty costs."""

import numpy as np

from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.steady import Outlook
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
        row: dict[str, float] = {"years": years, "last_year": quota.first_year + years - 1}
        row |= {
            f"point_{suffix}": outlook.point_kg_ha(years) * scale,
            "best_chance": np.isfinite(needs).mean(),
        }
        rows.append(row | {name: outlook.weight_for(needs, level) * scale for level, name in names.items()})
    capped = any(row["best_chance"] < max(levels, default=0.5) for row in rows)
    columns = (
        Column("years", "Years", style="count"),
        Column("last_year", "Ending", style="year"),
        Column(f"point_{suffix}", "Best estimate", quantity),
        *(Column(name, f"{level * 100:g}% chance", quantity) for level, name in names.items()),
        Column("best_chance", "Highest chance", style="percent", hidden=not capped),
    )
    note = f"The yearly {form_of(quota).aim} for each length of contract, before any rounding."
    if capped:
        note += " No weight gives more than the highest chance. Beyond it, the weight shown comes near that."
    return Table("by_length", "Length and odds", columns, rows, note)


def margin_table(outlook: Outlook, quota: Quota, confidence: float) -> Table:
    point, margins = outlook.margins(confidence)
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
            "share": kg_ha / quota.computed_kg_ha if quota.computed_kg_ha else 0.0,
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
        if saving > 0.005 * quota.computed_kg_ha > 0
        else "A better biomass estimate would not lower this quota."
    )
    if not form_of(quota).reachable:
        note = "No weight gives the chance wanted, so these are the parts of the goal that comes near it."
    return Table("margin", "Cost of uncertainty", columns, rows, note)
