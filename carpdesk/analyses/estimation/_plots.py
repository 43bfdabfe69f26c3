"""The figures that several estimation analyses share."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from carpdesk.lakes.records.batch import Group, carp_first
from carpdesk.models.intervals import Estimate
from carpdesk.reports.figures import Axis, Colour, Figure, Layer, Points


def figure_name(kind: str, group: Group, groups: int) -> str:
    return kind if groups == 1 else f"{kind}: {group.label}"


def interval_points(
    x: Sequence[float],
    estimates: Sequence[Estimate],
    label: str = "",
    colour: Colour = "main",
    **options: Any,
) -> Points:
    """An interval with no upper limit is drawn up to its estimate."""
    value, lower, upper = (
        np.array([getattr(estimate, name) for estimate in estimates]) for name in ("value", "lower", "upper")
    )
    lower, upper = (np.where(np.isfinite(limit), limit, value) for limit in (lower, upper))
    return Points(x, value, label, colour, lower, upper, **options)


def overviews(
    name: str, title: str, y: Axis, series: dict[str, dict[Group, Estimate]], extra: Sequence[Layer] = ()
) -> Iterator[Figure]:
    """For each species, estimates with their intervals: by year for one lake, and otherwise by lake."""
    every = sorted({group for estimates in series.values() for group in estimates})
    all_species = sorted({group.species for group in every}, key=carp_first)
    for species in all_species:
        groups = [group for group in every if group.species == species]
        x, place, step = _places(groups)
        shown = {label: [group for group in groups if group in of] for label, of in series.items()}
        shown = {label: chosen for label, chosen in shown.items() if chosen}
        apart = 0.15 * step if sum(map(len, shown.values())) > len(groups) else 0.0
        layers = [
            interval_points(
                [place[group] + apart * (i - (len(shown) - 1) / 2) for group in chosen],
                [series[label][group] for group in chosen],
                label,
                list(series).index(label),
                symbol=("circle", "triangle", "square")[list(series).index(label)],
                names=[group.label for group in chosen],
            )
            for i, (label, chosen) in enumerate(shown.items())
        ]
        key = name if len(all_species) == 1 else f"{name}: {species}"
        yield Figure(
            key,
            f"{title}: {species}",
            x,
            y,
            [*extra, *layers],
            group=title * (len(all_species) > 1),
            panel=species,
        )


def _places(groups: list[Group]) -> tuple[Axis, dict[Group, float], float]:
    """The x axis, where each group stands on it, and the least distance between two."""
    years = {lake: [group.year for group in groups if group.lake == lake] for lake, _, _ in groups}
    if len(years) == 1 and groups[0].year:
        x = Axis("Year", whole=True, limits=(groups[0].year - 0.6, groups[-1].year + 0.6))
        return x, {group: group.year for group in groups}, 1.0
    most, place, names = max(map(len, years.values())), {}, []
    for i, (lake, of_lake) in enumerate(years.items()):
        step = min(0.7 / max(len(of_lake) - 1, 1), 0.25)
        for j, year in enumerate(of_lake):
            place[Group(lake, groups[0].species, year)] = i + step * (j - (len(of_lake) - 1) / 2)
        period = "–".join(dict.fromkeys(str(year or "undated") for year in (of_lake[0], of_lake[-1])))
        names.append(f"{lake} {period}" if len({group.year for group in groups}) > 1 else lake)
    x = Axis("Each lake's years run from left to right" if most > 1 else "", categories=names)
    return x, place, 1.0 if most == 1 else min(0.7 / (most - 1), 0.25)
