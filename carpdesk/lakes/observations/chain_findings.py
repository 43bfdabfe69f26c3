"""What a chain's pooled records leave out or take for granted, and signs that a lake should be in one."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from carpdesk.findings import About, Finding, Step, Weight
from carpdesk.lakes.observations.measured import ENTERED, PREDICTED, Observation
from carpdesk.models.intervals import disagree
from carpdesk.project.chains.biomass import add_estimates
from carpdesk.project.chains.hauls import find_repeats
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.hints import hint
from carpdesk.project.phrases import counted, joined
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import AREA, DENSITY, MASS, amount

_JOIN = Step("Join the lakes…", action="join-lakes")
_AREAS_AGREE = 0.02
_USUAL_CV, _FAST_GROWTH = 0.3, 0.3


def chain_findings(data: Snapshot, used: Sequence[Observation], start: float) -> list[Finding]:
    """For the one stock in view, whose model goes by the observations ``used`` and starts at ``start``."""
    lake = data.lake or ""
    found = [*_moved_tags(data, lake), *_tags_that_may_have_moved(data, lake)]
    if chain := data.chain_of(lake):
        found.append(
            Finding(
                "part-of-chain",
                f"{lake} is part of {chain}, but this goes by its own records, as if no fish moved in.",
                deciding=True,
                steps=[Step(f"Go to {chain}", lake=chain)],
            )
        )
        found += _other_contracts(data, [chain], start)
    elif lakes := data.lakes_in(lake):
        found += _other_contracts(data, lakes, start)
        found += _two_areas(data, lake)
        found += repeated_hauls(data)
        found += _shared_numbers(data, lakes)
        found += _partly_sampled(data, lakes, used)
        found += _later_surveys(data, lakes, used, start)
    return found


def _moved_tags(data: Snapshot, lake: str) -> Iterator[Finding]:
    moved = [tag for tag in data.moved_tags(lake) if tag.species == data.species]
    ways = [
        f"{counted(tags, 'tag')} put out in {origin} came back in {found_in}"
        for (origin, found_in), tags in Counter((tag.origin, tag.lake) for tag in moved).most_common()
    ]
    if ways:
        yield Finding(
            "tags-moved",
            f"{'; '.join(ways)}.",
            "The models assume that no fish move in or out.",
            advice=(
                f"If the lakes are connected, join them{hint('carpdesk chain join')}. If the names"
                " mean one lake, merge them. Otherwise check the tag numbers."
            ),
            deciding=True,
            about=About("fish"),
            steps=[_JOIN],
        )


def _tags_that_may_have_moved(data: Snapshot, lake: str) -> Iterator[Finding]:
    """Where the records never say which fish are recaptures."""
    stock = data.stock_of(lake)
    ways = Counter(
        (tag.origin, tag.lake)
        for tag in (data.shared_tags() if data.row_count("fish", stock) else ())
        if (tag.kind, tag.species) == ("unknown", data.species)
        and (data.stock_of(tag.origin) == stock) != (data.stock_of(tag.lake) == stock)
    )
    for (origin, found_in), tags in ways.most_common(1):
        yield Finding(
            "tags-may-have-moved",
            f"{counted(tags, 'tag number')} put out in {origin} turned up later in {found_in}.",
            "Unless two crews used the same numbers, fish move between them, and each estimate is too high.",
            advice=f"If the lakes are connected, join them{hint('carpdesk chain join')}.",
            deciding=True,
            about=About("fish"),
            steps=[_JOIN],
        )


def _later_surveys(
    data: Snapshot, lakes: Sequence[str], used: Sequence[Observation], start: float
) -> Iterator[Finding]:
    """Estimates that cannot be added still show the least that the chain holds."""
    estimates, area_ha = [o for o in used if o.kind == "biomass"], data.area_ha(data.lake or "")
    if not (estimates and area_ha):
        return
    last, rows = max(estimates, key=lambda o: o.time), data.recorded("biomass")
    unadded = [row for each in add_estimates(data.table, lakes).unadded for row in each.ids]
    rows = rows[rows.index.isin(unadded) & (rows["biomass_kg_ha"] > 0)]
    rows = rows.assign(time=rows["date"].map(decimal_year).astype(float))
    rows = rows[(rows["time"] > last.time) & (rows["time"] <= start)].sort_values("time")
    if (rows := rows.drop_duplicates("lake", keep="last")).empty:
        return
    shares = rows["lake"].map(lambda lake: data.area_ha(lake) or 0.0) / area_ha
    least = float(shares @ rows["biomass_kg_ha"])
    sds = shares * rows["sd_kg_ha"].fillna(_USUAL_CV * rows["biomass_kg_ha"])
    grown = last.value * math.exp(_FAST_GROWTH * (rows["time"].max() - last.time))
    cv = last.sd / last.value if last.sd > 0 else _USUAL_CV
    if least > grown and disagree(grown, least, cv, math.hypot(*sds) / least):
        yield Finding(
            "chain-later-surveys",
            f"Later surveys of {joined(list(rows['lake']))} put the chain at {amount(least, DENSITY, 2)} or "
            f"more, but these figures go by the {amount(last.value, DENSITY, 2)} of {last.year}.",
            advice=f"Enter an estimate for the whole under the name {data.lake}.",
            weight=Weight.BARS_SIGNING,
            about=About("biomass", tuple(map(int, rows.index))),
            steps=[to_table("biomass")],
        )


def _other_contracts(data: Snapshot, lakes: Sequence[str], start: float) -> Iterator[Finding]:
    for lake in lakes:
        for row in data.select(lake, data.species).rows("contracts").to_dict("records"):
            if max(map(int, re.findall(r"\d{4}", row["years"])), default=0) >= int(start):
                yield Finding(
                    "overlapping-contract",
                    f"{lake} has a contract of its own for {row['years']} (No. {row['number']}).",
                    f"A haul would count towards both that and one for {data.lake}, and be paid twice.",
                    advice="Start after it ends, or delete it.",
                    weight=Weight.BARS_SIGNING,
                    steps=[Step(f"{lake}: contract progress", analysis="settlement", lake=lake)],
                    heading="Another contract covers these fish",
                )


def _two_areas(data: Snapshot, chain: str) -> Iterator[Finding]:
    total_ha = data.area_ha(chain)
    for area_ha in data.rows("lakes")["area_ha"].dropna()[:1]:
        if total_ha and abs(area_ha / total_ha - 1) > _AREAS_AGREE:
            yield Finding(
                "chain-area",
                f"{chain} is listed with {amount(area_ha, AREA)}, but its lakes add up to "
                f"{amount(total_ha, AREA)}, which is used.",
                advice="Correct or delete its row under Data › Lakes.",
                deciding=True,
                about=About("lakes"),
                steps=[to_table("lakes")],
            )


def repeated_hauls(data: Snapshot) -> Iterator[Finding]:
    """Hauls that are under both a chain's name and a lake's, or may be. For the chain in view, or for all."""
    for chain in filter(data.lakes_in, [data.lake] if data.lake else data.lake_names()):
        yield from _repeated_hauls(data.select(chain, data.species))


def _repeated_hauls(data: Snapshot) -> Iterator[Finding]:
    rows = data.recorded("harvest")
    found = find_repeats(rows[rows["lake"] == data.lake], rows[rows["lake"] != data.lake])
    repeats, doubtful = rows.loc[found.certain], rows.loc[found.possible]
    if len(repeats):
        yield Finding(
            "chain-hauls-repeated",
            f"Harvest that is under both {data.lake} and one of its lakes counts once: "
            f"{amount(repeats['weight_kg'].sum(), MASS)} in {counted(len(repeats), 'row')}.",
            weight=Weight.NOTE,
        )
    if len(doubtful):
        first = doubtful.sort_values("date").iloc[0]
        yield Finding(
            "chain-hauls-doubtful",
            f"{amount(doubtful['weight_kg'].sum(), MASS)} may count twice: {first['lake']} and {data.lake} "
            f"both have harvest of about {in_words(first['date'])}.",
            advice=f'Under Data › Harvest, delete what is repeated, or mark the row of {data.lake} "Not a '
            'double".',
            weight=Weight.BARS_SIGNING,
            about=About("harvest", tuple(map(int, doubtful.index))),
            steps=[to_table("harvest")],
            heading="A record looks wrong",
        )


def _shared_numbers(data: Snapshot, lakes: Sequence[str]) -> Iterator[Finding]:
    tags = data.shared_tags()
    kinds = Counter[str](
        t.kind for t in tags if t.species == data.species and {t.origin, t.lake} <= set(lakes)
    )
    for kind, taken in (
        ("reused", "Neither is marked as a recapture, so they count as different fish."),
        ("unknown", "They count as recaptures. If two crews used the same numbers, the estimate is too low."),
    ):
        if count := kinds[kind]:
            yield Finding(
                f"chain-tags-{kind}",
                f"Two of the lakes each released fish under the same {counted(count, 'tag number')}.",
                taken,
                about=About("fish"),
                steps=[to_table("fish")],
            )


def _partly_sampled(data: Snapshot, lakes: Sequence[str], used: Sequence[Observation]) -> Iterator[Finding]:
    """Pooled tags give the whole chain's number only if the fish mixed, which nothing here can show."""
    latest = max((o.time for o in used if o.kind == "biomass"), default=None)
    unsampled: dict[tuple[bool, tuple[str, ...]], list[Observation]] = {}
    for o in used:
        if o.source != ENTERED and data.lake not in (sampled := _sampled_lakes(data, o)):
            missing = tuple(lake for lake in lakes if lake not in sampled)
            if missing:
                unsampled.setdefault((o.kind == "biomass", missing), []).append(o)
    for (is_biomass, missing), some in unsampled.items():
        years = joined(sorted({str(o.year) for o in some}))
        bars = is_biomass and any(o.time == latest for o in some)
        yield Finding(
            "chain-partly-sampled",
            f"The {'estimate' if is_biomass else 'CPUE'} of {years} has no samples from {joined(missing)}.",
            f"It holds for all of {data.lake} only if the fish mixed freely.",
            advice="Survey every lake, or leave it out on the Model fit tab.",
            weight=Weight.BARS_SIGNING if bars else Weight.CAUTION,
            status="survey",
            steps=[Step("Leave one out", analysis="forecast")],
        )


def _sampled_lakes(data: Snapshot, o: Observation) -> set[str]:
    """The lakes that an observation rests on. Tallies come before fish, and a study may span New Year."""
    if o.kind == "index" or o.source == PREDICTED:
        sources = [data.select(data.lake, None).recorded("samples"), data.recorded("index")]
        return {lake for rows in sources for lake in rows.loc[rows["date"].str[:4] == o.date[:4], "lake"]}
    fish = data.recorded("fish")
    if o.source != "removals":
        fish = fish[~(fish["removed"] > 0)]
    for year in (o.year, o.year - 1):
        for rows in (data.recorded("marks"), fish):
            if lakes := set(rows.loc[rows["date"].str[:4] == str(year), "lake"]):
                return lakes
    return set()
