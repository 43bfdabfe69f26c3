"""What share of the fish dies each year, by the decline in numbers with age?"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from carpdesk.analyses.estimation._plots import figure_name, overviews
from carpdesk.errors import UserError
from carpdesk.findings import About, Finding, Step
from carpdesk.lakes.estimates.ages import AgeSettings, AgeStructure, age_structure, groups_with_ages
from carpdesk.lakes.records.batch import (
    Batch,
    Group,
    cells,
    group_columns,
    latest_first,
    limit_columns,
    one_stock,
    span,
    with_limits,
)
from carpdesk.models import mortality as models
from carpdesk.models.intervals import Estimate
from carpdesk.models.mortality import annual_mortality
from carpdesk.models.regression import StraightLine
from carpdesk.progress import Progress
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import PER_YEAR
from carpdesk.reports import citations
from carpdesk.reports.figures import Axis, Figure, Layer, Line, Points
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.settings import setting

_NAMES = {"chapman-robson": "Chapman–Robson", "catch-curve": "Catch curve"}
_METHOD = Method(
    "Mortality",
    "Total mortality Z from the numbers at age, from the first fully caught age on: by the Chapman–Robson "
    "estimator, and as the slope of log numbers against age. Both assume steady recruitment and mortality. "
    "With a plus group or a last age, Chapman–Robson is the maximum likelihood that allows for it. The share "
    "that dies in a year is 1 − exp(−Z).",
    (citations.RICKER, citations.SMITH),
)


@dataclass(frozen=True)
class Settings(AgeSettings):
    first_age: int | None = setting(
        None, "First age", "The youngest age that the gear catches fully.", minimum=0, empty="the commonest"
    )
    last_age: int | None = setting(None, "Last age", "Leave out older fish.", minimum=0, empty="the oldest")
    weighted: bool = setting(False, "Weighted catch curve", "Give less weight to old ages with few fish.")
    plus_group: Literal["auto", "yes", "no"] = setting(
        "auto",
        "Oldest age is a plus group",
        'Whether it stands for that age and older, as "11+" does. Automatic says yes if it holds far more '
        "fish than one age would.",
        choices={"auto": "Automatic", "yes": "Yes", "no": "No"},
    )

    def check(self) -> None:
        if self.last_age is not None and self.last_age < (self.first_age or 0) + 2:
            raise UserError("The last age must be at least two years above the first.")


@dataclass(frozen=True, eq=False)
class _Result:
    structure: AgeStructure
    used: "np.typing.NDArray[np.bool_]"
    line: StraightLine
    z: dict[str, Estimate]
    plus_group: bool
    """Whether the oldest age is used as one. It is not among ``used``, which are those of the catch curve."""

    @property
    def age_range(self) -> tuple[int, int]:
        ages = self.structure.ages
        return int(ages[self.used][0]), int(ages[-1] if self.plus_group else ages[self.used][-1])


def _fit(structure: AgeStructure, settings: Settings) -> _Result:
    ages, numbers = structure.ages, structure.numbers

    def fully_caught(*, plus: bool) -> "np.typing.NDArray[np.bool_]":
        commonest = ages[numbers[: -1 if plus and len(ages) > 1 else None].argmax()]
        return np.asarray(ages >= (commonest if settings.first_age is None else settings.first_age))

    plus, caught = settings.plus_group == "yes", fully_caught(plus=True)
    if settings.plus_group == "auto":
        # A key's numbers are only as sure as the aged fish behind them.
        as_aged = numbers * structure.aged.sum() / numbers.sum()
        plus = models.looks_like_plus_group(ages[caught], as_aged[caught])
    last = ages[-1] if settings.last_age is None else settings.last_age
    counted = fully_caught(plus=plus) & (ages <= last)
    plus &= bool(counted[-1])
    used = counted & (ages < ages[-1]) if plus else counted
    line = models.catch_curve(ages[used], numbers[used], weighted=settings.weighted)
    if plus:
        z = models.plus_group_z(ages[counted], numbers[counted])
    elif settings.last_age is not None:
        z = models.cut_off_z(ages[used], numbers[used], last)
    else:
        z = models.chapman_robson(ages[used], numbers[used]).z
    return _Result(
        structure, used, line, {"chapman-robson": z, "catch-curve": models.catch_curve_z(line)}, plus
    )


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    batch = Batch(data)

    def work(group: Group, fish: pd.DataFrame, _: Progress) -> _Result:
        structure = age_structure(fish, settings)
        batch.cautions(group, structure.cautions)
        result = _fit(structure, settings)
        used, z, oldest = result.used, result.z, result.age_range[1]
        if result.plus_group and settings.plus_group == "auto":
            text = Finding(
                "plus-group",
                f"Age {oldest} holds too many fish for one age, so it is taken as {oldest} and older.",
                steps=[Step("It is one age", settings={"plus_group": "no"})],
            )
            batch.caution(group, "The oldest age is taken as a plus group", text)
        if min(rate.lower for rate in z.values()) <= 0:
            text = Finding(
                "no-decline-with-age",
                "Numbers fall too unevenly with age to rule out a mortality of zero, so the rate is rough.",
                about=About("fish"),
            )
            batch.caution(group, "No clear decline with age", text)
        if structure.aged[used].sum() < 30:
            batch.caution(
                group,
                "Few aged fish",
                Finding(
                    "few-aged-fish",
                    f"Only {structure.aged[used].sum():.0f} aged fish are of the ages used.",
                    about=About("fish"),
                ),
            )
        return result

    results = batch.each(groups_with_ages(data, settings), work, progress)
    return batch.report(
        analysis="mortality",
        title="Mortality",
        summary=_summary(results),
        settings=settings,
        notes=[
            "Both methods assume steady recruitment. Carp year classes are uneven, so pool years where you "
            "can."
        ],
        tables=[_table(results)],
        figures=_figures(results),
        methods=[_METHOD],
    )


def _summary(results: dict[Group, _Result]) -> str:
    dying = {
        group: annual_mortality(result.z["chapman-robson"]).times(100) for group, result in results.items()
    }
    if not one_stock(results):
        return f"The percentage that dies each year, by Chapman–Robson, runs {span(dying, digits=2)}."
    group, result = latest_first(results)[0]
    first, last = result.age_range
    ages = f"{first} and older" if result.plus_group else f"{first}–{last}"
    return (
        f"Of {group.in_words}, {with_limits(dying[group], digits=2, noun='percent')} died each year at ages "
        f"{ages}, from all causes, by Chapman–Robson."
    )


def _table(results: dict[Group, _Result]) -> Table:
    columns = [
        *group_columns(results),
        Column("method", "Method", hidden=True),
        Column("method_name", "Method"),
        Column("a", "Dying in a year", style="percent"),
        *limit_columns("a_", style="percent"),
        Column("z", "Z", PER_YEAR, help="The instantaneous rate of total mortality."),
        Column("z_se", "SE"),
        *limit_columns("z_"),
        Column("first_age", "First age", style="count"),
        Column("last_age", "Last age", style="count"),
        Column("plus_group", "Plus group", hidden=True),
    ]
    rows = [
        group.cells
        | {"method": method, "method_name": _NAMES[method], "plus_group": result.plus_group}
        | dict(zip(("first_age", "last_age"), result.age_range, strict=True))
        | cells(z, "z", "z_")
        | cells(annual_mortality(z), "a", "a_")
        for group, result in results.items()
        for method, z in result.z.items()
    ]
    return Table("mortality", "Mortality", columns, rows)


def _figures(results: dict[Group, _Result]) -> Iterator[Figure]:
    for group, result in latest_first(results):
        ages, numbers, used = result.structure.ages, result.structure.numbers, result.used
        layers: list[Layer] = [
            Line(ages[used], np.exp(result.line.at(ages[used])), "Catch curve"),
            Points(ages[used], numbers[used], "Ages used"),
        ]
        if not used.all():
            layers.append(Points(ages[~used], numbers[~used], "Not in the curve", "muted", hollow=True))
        axes = Axis("Age (years)", whole=True), Axis("Fish (log scale)", log=True)
        yield group.figure(figure_name("catch_curve", group, len(results)), "Catch curve", *axes, layers)
    if len(results) > 1:
        series = {
            name: {group: annual_mortality(result.z[method]) for group, result in results.items()}
            for method, name in _NAMES.items()
        }
        yield from overviews(
            "mortality", "Yearly mortality", Axis("Dying in a year", percent=True, zero=True), series
        )
