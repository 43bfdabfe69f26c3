"""Closed-form abundance from marks and recaptures, in a closed population (Ricker 1975; Seber 1982).

Occasion i has C caught, of which R bore a mark, when M marked fish were at large.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from carpdesk.errors import UserError
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Z95, Estimate, poisson_limits, proportion, symmetric, t95

MANY_RECAPTURES = 50


@dataclass(frozen=True, eq=False)
class Occasions:
    """Counts in time order. ``removed`` are the marked fish taken out before the next occasion."""

    caught: Floats
    recaptured: Floats
    newly_marked: Floats
    removed: Floats

    @cached_property
    def at_large(self) -> Floats:
        """M: the marked fish in the lake before each occasion."""
        change = self.newly_marked - self.removed
        return np.cumsum(change) - change

    @property
    def recaptures(self) -> int:
        return int(self.recaptured.sum())

    @property
    def with_catch(self) -> int:
        """The number of occasions that caught something."""
        return int(np.count_nonzero(self.caught))

    def check(self, names: Sequence[str]) -> None:
        """Raise a UserError for counts that cannot be. ``names`` say which occasion is which."""
        columns = (self.caught, self.recaptured, self.newly_marked, self.removed, self.at_large)
        for name, caught, recaptured, marked, removed, at_large in zip(names, *columns, strict=True):
            if min(caught, recaptured, marked + recaptured, removed) < 0:
                problem = "a count is negative"
            elif recaptured > caught:
                problem = f"{recaptured:,.0f} were recaptured but only {caught:,.0f} were caught"
            elif recaptured > at_large:
                problem = (
                    f"{recaptured:,.0f} were recaptured but only {at_large:,.0f} marked fish were at large"
                )
            elif marked > caught - recaptured:
                problem = (
                    f"{marked:,.0f} were newly marked but only {caught - recaptured:,.0f} unmarked fish "
                    "were caught"
                )
            elif removed > at_large + marked:
                problem = f"{removed:,.0f} marked fish were removed but there were {at_large + marked:,.0f}"
            else:
                continue
            raise UserError(f"The counts of {name} cannot be right: {problem}. Correct them on the Data tab.")
        if self.with_catch < 2:
            raise UserError("Fish were caught on one occasion only. An estimate needs a later recapture day.")
        if not self.caught @ self.at_large:
            raise UserError(
                "No marked fish were at large on any day of sampling, so none could be recaptured."
            )

    def two_samples(self) -> tuple[float, float, float]:
        """M, C and R of a study with one marking and one recapture."""
        if self.with_catch != 2:
            raise UserError(
                f"This method needs exactly two occasions, and there are {self.with_catch}. "
                "Choose the modified Schnabel method."
            )
        last = np.flatnonzero(self.caught)[-1]
        return float(self.at_large[last]), float(self.caught[last]), float(self.recaptured[last])


def petersen(marked: float, caught: float, recaptured: float) -> Estimate:
    """N = MC/R. Needs a recapture."""

    def size(recaptures: float) -> float:
        return marked * caught / recaptures if recaptures > 0 else math.inf

    share = recaptured / caught
    sd = math.sqrt((1 - recaptured / marked) * share * (1 - share) / max(caught - 1, 1))
    # The half fish is the continuity correction (Seber 1982, equation 3.4).
    half = Z95 * sd * caught + 0.5
    se = math.sqrt(marked**2 * caught * (caught - recaptured) / recaptured**3)
    normal = Estimate(size(recaptured), se, size(recaptured + half), size(recaptured - half))
    return _with_suited_limits(normal, size, caught, recaptured, added=0)


def chapman(marked: float, caught: float, recaptured: float) -> Estimate:
    """N = (M+1)(C+1)/(R+1) − 1 (Chapman 1951)."""

    def size(recaptures: float) -> float:
        return (marked + 1) * (caught + 1) / (recaptures + 1) - 1

    variance = (marked + 1) * (caught + 1) * (marked - recaptured) * (caught - recaptured)
    se = math.sqrt(variance / (recaptured + 2)) / (recaptured + 1)
    return _with_suited_limits(symmetric(size(recaptured), se), size, caught, recaptured, added=1)


def bailey(marked: float, caught: float, recaptured: float) -> Estimate:
    """N = M(C+1)/(R+1) (Bailey 1951)."""

    def size(recaptures: float) -> float:
        return marked * (caught + 1) / (recaptures + 1)

    se = marked * math.sqrt((caught + 1) * (caught - recaptured) / (recaptured + 2)) / (recaptured + 1)
    return _with_suited_limits(symmetric(size(recaptured), se), size, caught, recaptured, added=1)


def _with_suited_limits(
    normal: Estimate, size: Callable[[float], float], caught: float, recaptured: float, *, added: int
) -> Estimate:
    """Wilson limits of R/C if it is above 0.1; else normal limits if R is above 50; else Poisson limits.

    ``added`` is what the estimator adds to both R and C; the Wilson limits are of that same share.
    """
    if recaptured / caught > 0.1:
        share = proportion(recaptured + added, caught + added)
        few, many = (limit * (caught + added) - added for limit in (share.lower, share.upper))
    elif recaptured > MANY_RECAPTURES:
        return normal
    else:
        few, many = poisson_limits(recaptured)
    return Estimate(normal.value, normal.se, size(many), size(few) if recaptured else math.inf)


def schnabel(occasions: Occasions) -> Estimate:
    """N = ΣCM/(ΣR + 1): the method of Schnabel (1938) as modified by Chapman.

    With no recaptures this is only a rough lower bound, and there is no upper limit.
    """
    exposure = float(occasions.caught @ occasions.at_large)
    recaptures = occasions.recaptures
    size = exposure / (recaptures + 1)
    se = size / math.sqrt(recaptures + 1)
    if recaptures >= MANY_RECAPTURES:
        return _from_inverse(size, se, occasions.with_catch - 1)
    few, many = poisson_limits(recaptures)
    return Estimate(size, se, exposure / (many + 1), exposure / (few + 1) if recaptures else math.inf)


def schumacher(occasions: Occasions) -> Estimate:
    """N = ΣCM²/ΣRM (Schumacher and Eschmeyer 1943). Needs a recapture."""
    if occasions.with_catch < 3:
        raise UserError("The Schumacher–Eschmeyer method needs three or more occasions. Choose Chapman.")
    used = occasions.caught > 0
    caught, recaptured, marked = occasions.caught[used], occasions.recaptured[used], occasions.at_large[used]
    spread, product = float(caught @ marked**2), float(recaptured @ marked)
    residual = max(float((recaptured**2 / caught).sum()) - product**2 / spread, 0.0)
    size = spread / product
    return _from_inverse(size, size**2 * math.sqrt(residual / ((len(caught) - 2) * spread)), len(caught) - 2)


def _from_inverse(size: float, se: float, degrees_of_freedom: int) -> Estimate:
    """Limits from a t interval on 1/N, whose standard error is se/N²."""
    inverse = symmetric(1 / size, se / size**2, t95(degrees_of_freedom))
    return Estimate(size, se, 1 / inverse.upper, 1 / inverse.lower if inverse.lower > 0 else math.inf)
