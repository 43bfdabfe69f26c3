"""A table with the rows of each chain's lakes under the chain's name. A row keeps its id."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from carpdesk.project.chains.biomass import add_estimates
from carpdesk.project.chains.hauls import find_repeats
from carpdesk.project.chains.marking_days import marking_together
from carpdesk.project.chains.tags import SharedTag, tag_keys


def pooled(
    name: str, table: Callable[[str], pd.DataFrame], chain_of: Mapping[str, str], shared: Sequence[SharedTag]
) -> pd.DataFrame:
    frame = table(name)
    parts = [frame[~frame["lake"].isin([*chain_of, *chain_of.values()])]]
    for chain in dict.fromkeys(chain_of.values()):
        lakes = [lake for lake, of in chain_of.items() if of == chain]
        own, rows = frame[frame["lake"] == chain], frame[frame["lake"].isin(lakes)]
        if rows.empty:
            pass
        elif name == "harvest":
            own, repeats, _ = find_repeats(own, rows)
            rows = rows.drop(index=repeats)
        elif name == "biomass":
            rows = add_estimates(table, lakes).sums
        elif name == "index":
            rows = rows.assign(series=list(map(_series, rows["series"], rows["lake"])))
        elif name == "marks":
            rows = _tallies(rows)
        elif name == "left_out":
            rows = _left_out(rows)
        else:
            rows = _own_runs(_own_tags(rows, shared, lakes) if name == "fish" else rows)
        parts += [own, rows.assign(lake=chain)]
    return pd.concat([parts[0], *(part for part in parts[1:] if len(part))]).sort_index()


def _series(series: str, lake: str) -> str:
    """Each lake's series has a catchability of its own, so a year with one lake missing misleads nothing."""
    return f"{series or 'index'} ({lake})"


def _left_out(rows: pd.DataFrame) -> pd.DataFrame:
    """What a lake leaves out, its chain does. An entered estimate is left out before any are added."""
    keys = {}
    for row_id, lake, key in zip(rows.index, rows["lake"], rows["observation"], strict=True):
        kind, _, rest = key.partition("|")
        series, bar, rest = rest.partition("|")
        if "|entered" not in rest:
            keys[row_id] = key
        elif kind == "index":
            keys[row_id] = f"{kind}|{_series(series, lake)}{bar}{rest}"
    return rows.loc[list(keys)].assign(observation=list(keys.values()))


def _own_runs(rows: pd.DataFrame) -> pd.DataFrame:
    """Run 1 of one lake is not run 1 of another. A row with no gear, run or day names no sample."""
    sampled = (rows["gear"] != "") | (rows["run"] != "") | (rows["date"].str.len() > len("2019"))
    return rows.assign(run=rows["run"].mask(sampled, (rows["lake"] + " " + rows["run"]).str.rstrip()))


def _own_tags(fish: pd.DataFrame, shared: Sequence[SharedTag], lakes: Sequence[str]) -> pd.DataFrame:
    """A number that two lakes each put on a fish is two tags."""
    for lake in lakes:
        reused = [tag for tag in shared if tag.kind == "reused" and tag.lake == lake and tag.origin in lakes]
        for species in {tag.species for tag in reused}:
            numbers = [tag.number for tag in reused if tag.species == species]
            here = (fish["lake"] == lake) & fish["species"].isin([species, ""])
            for column in ("tag", "second_tag"):
                again = here & tag_keys(fish[column]).isin(numbers)
                fish = fish.assign(**{column: fish[column].mask(again, fish[column] + f" ({lake})")})
    return fish


def _tallies(rows: pd.DataFrame) -> pd.DataFrame:
    """The lakes' tallies of one day are one occasion, and so are whole studies of a year, each in one row."""
    rows = rows.assign(date=marking_together(rows, (rows["recaptured"] > 0) | (rows["newly_marked"] == 0)))
    year = rows["date"].str[:4]
    alone = rows.groupby(["lake", "species", year])["date"].transform("size") == 1
    whole = alone & (rows[["newly_marked", "caught", "recaptured"]] > 0).all(axis=1)
    day = rows["date"].mask(whole, "study " + year)
    turn = rows.groupby(["lake", "species", day]).cumcount()
    rows = rows.copy()
    for _, same in rows.groupby(["species", day, turn]):
        if len(same) > 1:
            for column, value in _one_tally(same).items():
                rows.loc[same.index[0], column] = value
            rows = rows.drop(index=same.index[1:])
    return rows


def _one_tally(same: pd.DataFrame) -> dict[str, float]:
    recaptured = same["recaptured"].fillna(0)
    caught = same["caught"].fillna(same["newly_marked"].where(recaptured == 0))
    tally = {
        "caught": caught.sum(skipna=False),
        "recaptured": recaptured.sum(),
        "newly_marked": same["newly_marked"].fillna(caught - recaptured).sum(skipna=False),
        "removed": same["removed"].sum(min_count=1),
        "effort": same["effort"].sum(skipna=False),
    }
    weighed = same[same["mean_weight_kg"] > 0]
    if len(weighed):
        fish = weighed["weighed"].where(weighed["weighed"] > 0, caught).fillna(1).clip(lower=1)
        mean_kg = np.average(weighed["mean_weight_kg"], weights=fish)
        spread = weighed["sd_weight_kg"] ** 2 + (weighed["mean_weight_kg"] - mean_kg) ** 2
        tally["mean_weight_kg"], tally["sd_weight_kg"] = mean_kg, np.sqrt(np.average(spread, weights=fish))
        tally["weighed"] = weighed["weighed"].sum(skipna=False)
    return tally
