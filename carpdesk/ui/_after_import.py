"""Where an import leads: hauls or a survey under a contract to its progress, and others to their lake."""

import re

from carpdesk.findings import Step
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.ui.session import Session

_Stock = tuple[str, str]
_SURVEYS = ("biomass", "marks", "fish")


def lead_on(session: Session, before: Snapshot, hauled: list[_Stock], surveyed: list[_Stock]) -> None:
    """``hauled`` and ``surveyed`` are from ``under_contract``."""
    after = session.data
    lakes = [
        lake
        for lake in after.separate_lakes()
        if any(
            after.row_count(table, lake) != before.row_count(table, lake) for table in ("harvest", *_SURVEYS)
        )
    ]
    stocks = sorted({*hauled, *surveyed}, key=lambda stock: (stock[1] != after.species, stock))
    steps = [
        Step(f"{lake}: contract progress", analysis="settlement", lake=lake, species=species)
        for lake in dict.fromkeys(lake for lake, _ in stocks)
        for species in [next(species for of, species in stocks if of == lake)]
    ]
    if hauled and len(steps) == 1:
        session.step_wanted.emit(steps[0])
    elif steps:
        session.noticed.emit(f"The new records bear on {counted(len(steps), 'contract')}.", steps)
    elif len(lakes) == 1 and after.stock_of(after.lake or "") != lakes[0]:
        session.select(lakes[0], after.species)


def under_contract(before: Snapshot, after: Snapshot) -> tuple[list[_Stock], list[_Stock]]:
    """The stocks that gained or changed hauls in the years of a contract, and those that gained surveys."""
    before, after = before.select(None, None), after.select(None, None)
    if not after.row_count("contracts"):
        return [], []
    spans: dict[str, set[int]] = {}
    for contract in after.table("contracts").to_dict("records"):
        if years := [int(year) for year in re.findall(r"\d{4}", contract["years"])]:
            spans.setdefault(contract["lake"], set()).update(range(min(years), max(years) + 1))
    contracted = after.stocks(["contracts"])

    def touched(tables: tuple[str, ...]) -> list[_Stock]:
        lakes = set()
        for table in tables:
            old, new = before.table(table), after.table(table)
            changed = ~new.index.isin(old.index)
            if table == "harvest":
                changed |= (
                    new["weight_kg"].fillna(0) != old["weight_kg"].reindex(new.index).fillna(0)
                ).to_numpy()
            dated = new.loc[changed & (new["date"] != ""), ["lake", "date"]].drop_duplicates()
            lakes |= {
                stock
                for lake, date in dated.to_numpy()
                for stock in (lake, after.stock_of(lake))
                if int(date[:4]) in spans.get(stock, ())
            }
        return [stock for stock in contracted if stock[0] in lakes]

    return touched(("harvest",)), touched(_SURVEYS)
