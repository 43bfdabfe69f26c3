"""What must be settled about a stock's records before any model of them is relied on, whatever the basis."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from carpdesk.findings import About, Finding, Step, Weight
from carpdesk.lakes.observations import hauls
from carpdesk.lakes.observations.chain_findings import chain_findings
from carpdesk.lakes.observations.history import Observation, harvests
from carpdesk.lakes.records.doubted import doubted_records
from carpdesk.models.intervals import disagree
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, amount, number

HIGHEST_PLAUSIBLE_KG_HA = 1500.0
YEARS_THAT_MATTER = 5.0
"""Once there are surveys this much later, a fault in a record no longer bars signing."""
_SHARE_THAT_MATTERS = 0.1
"""Of the estimate. The order of a smaller harvest moves the stock by less than any survey's error."""
_AT_ONE_TIME = 31 / 365


def with_gaps(
    data: Snapshot, used: Sequence[Observation], start: float, warnings: Iterable[Finding], assumed_cv: float
) -> list[Finding]:
    """The ``warnings`` of a model of the one stock in view, each at its true weight, and what they miss.

    ``used`` are the observations up to ``start``.
    """
    estimates = sorted((o for o in used if o.kind == "biomass"), key=lambda o: o.time)
    since = max((o.time for o in estimates or used), default=start)
    found = [*hauls.missing_harvest(data, since, start), *hauls.harvest_elsewhere(data)]
    found += chain_findings(data, used, start)
    if estimates:
        found += _empty_surveys(data, since, start)
        found += _implausible(estimates)
        found += list(_at_odds(data, estimates, assumed_cv))[-1:]
        warnings = (_weighed(data, estimates, warning) for warning in warnings)
    found += warnings
    return [*found, *doubted_records(data, found)]


def _weight_at(time: float, estimates: Sequence[Observation]) -> Weight:
    return Weight.BARS_SIGNING if time > estimates[-1].time - YEARS_THAT_MATTER else Weight.CAUTION


def _weighed(data: Snapshot, estimates: Sequence[Observation], warning: Finding) -> Finding:
    """Harvest whose date is missing or vague bars signing if there is enough of it to move the answer."""
    if warning.about is None or warning.about.table != "harvest":
        return warning
    rows, area_ha, latest = data.rows("harvest"), data.require_area_ha(data.lake or ""), estimates[-1]
    if warning.kind == hauls.UNKNOWN_ORDER:
        periods = {latest.date[:length] for length in (len("2019"), len("2019-04"))}
        kg_ha = rows.loc[rows["date"].isin(periods), "weight_kg"].sum() / area_ha
        if kg_ha > _SHARE_THAT_MATTERS * latest.value:
            return warning.but(weight=Weight.BARS_SIGNING)
    elif warning.kind == "no-date":
        times = (
            rows.loc[list(warning.about.ids), "weight_kg"].sum() / area_ha / max(o.value for o in estimates)
        )
        if times > 1:
            more = f"That is {number(times, 2)} times the highest estimate of the stock, so its date matters."
            return warning.but(more=more, weight=Weight.BARS_SIGNING)
    return warning


def _empty_surveys(data: Snapshot, since: float, until: float) -> list[Finding]:
    """A lognormal model cannot use a zero, so after a fish kill it would go on as if the fish were there."""

    def recent(date: str) -> bool:
        return bool(date) and since < decimal_year(date) <= until

    biomass, index = data.rows("biomass"), data.rows("index").dropna(subset="value").sort_values("date")
    dates = sorted(filter(recent, biomass.loc[biomass["biomass_kg_ha"] == 0, "date"]))
    found = [("estimate", About("biomass", date=date)) for date in dates[-1:]]
    for _, rows in index[index["date"].map(decimal_year).astype(float) <= until].groupby("series"):
        date, value = rows.iloc[-1][["date", "value"]]
        if value == 0 and recent(date) and rows["value"].any():
            found.append(("CPUE", About("index", date=date)))
    return [
        Finding(
            "empty-survey",
            f"The {what} of {in_words(about.date)} is zero, which the models cannot use, so they go by the "
            "surveys before it.",
            "After a fish kill, enter a small biomass for that day, leave out the earlier surveys and choose "
            '"Recovering". If the zero means no data, delete it.',
            weight=Weight.BARS_SIGNING,
            about=about,
            steps=[to_table(about.table)],
        )
        for what, about in found[:1]
    ]


def _implausible(estimates: Sequence[Observation]) -> list[Finding]:
    return [
        Finding(
            "implausible-biomass",
            f"The estimate of {in_words(o.date)}, {amount(o.value, DENSITY)}, is above any plausible "
            "density.",
            "Check its unit, and the lake's area.",
            weight=_weight_at(o.time, estimates),
            about=About("biomass", date=o.date),
            steps=[to_table("biomass")],
            heading="A record looks wrong",
        )
        for o in estimates
        if o.value > HIGHEST_PLAUSIBLE_KG_HA
    ][-1:]


def _at_odds(data: Snapshot, estimates: Sequence[Observation], assumed_cv: float) -> Iterator[Finding]:
    """Estimates of one time that cannot both be right. A model would just average them."""
    for first, second in combinations(estimates, 2):
        if second.time - first.time > _AT_ONE_TIME:
            continue
        # Either may be from the far end of a year or month, so hauls of all that time could lie between.
        taken = harvests(data)
        between = (taken.times >= hauls.span_of(first.date)[0]) & (
            taken.times <= hauls.span_of(second.date)[1]
        )
        hauled = taken.weights_kg[between].sum() / (data.area_ha(data.lake or "") or 1)
        low, high = sorted((first, second), key=lambda o: o.value)
        cvs = (o.sd / o.value if o.sd > 0 else assumed_cv for o in (low, high))
        if disagree(min(low.value + hauled, high.value), high.value, *cvs):
            dates = " and ".join(dict.fromkeys(in_words(o.date) for o in (first, second)))
            yield Finding(
                "estimates-disagree",
                f"The estimates of {dates} cannot both be right: {amount(first.value, DENSITY)} and "
                f"{amount(second.value, DENSITY)}.",
                advice="Correct one, or leave it out on the Model fit tab.",
                weight=_weight_at(second.time, estimates),
                about=About("biomass", date=second.date),
                steps=[to_table("biomass"), Step("Leave one out", analysis="forecast")],
            )
