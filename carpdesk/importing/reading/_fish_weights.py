"""Whether a weight in a row of several fish is that of one, or of them all."""

import math
from collections import defaultdict
from itertools import islice
from statistics import correlation, fmean, linear_regression
from typing import Any

from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.choices import ROWS, Offer
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.values.numbers import tidy

_FIRST_ROWS = 600


def weigh_one_fish(reading: Reading, weight: Use, values: dict[str, list[Any]]) -> None:
    pairs = list(zip(values["weight_kg"], values["count"], strict=True))
    concept = weight.column.heading.concept
    row = reading.choices.row or ("fish" if concept in ("weight_kg", "mean_weight_kg") else "lot")
    if not reading.choices.row and concept == "weight_kg" and any(kg and (n or 1) > 1 for kg, n in pairs):
        row, other = ("lot", "fish") if _is_of_the_lot(values) else ("fish", "lot")
        whose = "them all, and is divided by the count" if row == "lot" else "one"
        text = f'In a row of several fish, "{weight.column.header}" is the weight of {whose}.'
        offers = [Offer(ROWS[other], {"row": other})]
        reading.findings.assume("role", row, text, offers=offers, header=weight.column.header)
    if row == "lot":
        values["weight_kg"] = [tidy(kg / count) if kg and count and count > 1 else kg for kg, count in pairs]


def _is_of_the_lot(values: dict[str, list[Any]]) -> bool:
    lengths = values.get("length_mm", [None] * len(values["count"]))
    rows = zip(values["count"], values["weight_kg"], lengths, strict=True)
    # Fulton's K is near 1 for most fish, so the nearer of the two readings is the right one.
    fultons = [(n, 1e8 * kg / mm**3) for n, kg, mm in rows if kg and mm and (n or 1) > 2]
    votes = [abs(math.log(k / n)) < min(abs(math.log(k)), 1) and k > 3 for n, k in fultons]
    return sum(votes) >= 0.8 * len(votes) if len(votes) > 2 else _grow_with_counts(values)


def _grow_with_counts(values: dict[str, list[Any]]) -> bool:
    """Whether, species by species, ten fish weigh about ten times what one does."""
    rows = zip(values["species"], values["count"], values["weight_kg"], strict=True)
    logs = defaultdict(list)
    for species, count, kg in islice(rows, _FIRST_ROWS):
        if count and kg:
            logs[species].append((math.log(count), math.log(kg)))
    x: list[float] = []
    y: list[float] = []
    for pairs in logs.values():
        for centred, side in zip((x, y), zip(*pairs, strict=True), strict=True):
            middle = fmean(side)
            centred += [number - middle for number in side]
    if len(x) - len(logs) < 3 or max(x) - min(x) < 1 or max(y) - min(y) < 0.5:
        return False
    return correlation(x, y) > 0.85 and 0.7 < linear_regression(x, y).slope < 1.4
