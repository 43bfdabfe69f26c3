"""A marking study during which hauls took part of the stock.

A haul takes marked and unmarked fish alike, so it leaves the marked share as it was, whether or not its tags
are handed in. A mark released when the lake held N_j fish adds 1/N_j to that share for good. The study is
therefore the same as a closed one, of the N fish present at any chosen time, in which each mark counts N/N_j.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize

from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Estimate
from carpdesk.models.mark_recapture import Occasions

_LEAST_LEFT = 0.02
"""Of the stock, after the hauls between two occasions. It keeps a record that cannot be true finite."""
_RANGE_OF_LOG_SIZE = (0.0, 28.0)


@dataclass(frozen=True, eq=False)
class Course:
    """The stock at each occasion and at the chosen time, and the shares taken by hauls not on record."""

    sizes: Floats
    size_then: float
    marks_added: Floats
    marks_lost: Floats
    unrecorded: Floats


@dataclass(frozen=True, eq=False)
class HauledStudy:
    """Each array has a value for the gap after each occasion.

    ``hauled`` are the fish of the hauls on record, and ``returned`` the part of ``occasions.removed`` that
    was handed in by fishers. The chosen time lies in gap ``gap``, after ``hauled_by_then`` of its fish, and
    after its returns if ``returned_by_then``.
    """

    occasions: Occasions
    hauled: Floats
    returned: Floats
    gap: int = 0
    hauled_by_then: float = 0.0
    returned_by_then: bool = False

    def course(self, first_size: float) -> Course:
        """Returns beyond what the recorded hauls explain measure a haul that is not on record."""
        count = len(self.hauled)
        sizes, unrecorded = np.empty(count), np.zeros(count)
        size, marks, not_handed_in, size_then = first_size, 0.0, 0.0, first_size
        killed = self.occasions.removed - self.returned
        for i in range(count):
            sizes[i] = size
            marks += self.occasions.newly_marked[i] - killed[i]
            left = max(1 - self.hauled[i] / size, _LEAST_LEFT)
            not_handed_in += marks * (1 - left)
            beyond = self.returned[i] - not_handed_in
            if beyond > 3 * math.sqrt(max(not_handed_in, 0.0)) and marks > 0:
                unrecorded[i] = min(beyond / (marks * left), 1 - _LEAST_LEFT)
            not_handed_in = max(-beyond, 0.0)
            if i == self.gap:
                size_then = size * max(1 - self.hauled_by_then / size, _LEAST_LEFT)
                size_then *= 1 - unrecorded[i] * self.returned_by_then
            size, marks = (value * left * (1 - unrecorded[i]) for value in (size, marks))
        return Course(sizes, size_then, self.occasions.newly_marked / sizes, killed / sizes, unrecorded)

    def _expected_recaptures(self, course: Course) -> float:
        change = course.marks_added - course.marks_lost
        return float(self.occasions.caught @ (np.cumsum(change) - change))

    def _course_that_expects(self, recaptures: float) -> Course:
        def excess(log_size: float) -> float:
            return self._expected_recaptures(self.course(math.exp(log_size))) - recaptures

        least, most = _RANGE_OF_LOG_SIZE
        if excess(least) <= 0 or excess(most) >= 0:
            return self.course(math.exp(least if excess(least) <= 0 else most))
        return self.course(math.exp(optimize.brentq(excess, least, most, xtol=1e-12)))

    @cached_property
    def fitted(self) -> Course:
        """That of the modified Schnabel estimate."""
        return self._course_that_expects(self.occasions.recaptures + 1)

    @cached_property
    def as_closed(self) -> Occasions:
        """The closed study with the same marked shares, to which any estimator applies."""
        course, seen = self.fitted, self.occasions
        added, lost = course.marks_added * course.size_then, course.marks_lost * course.size_then
        return Occasions(seen.caught, seen.recaptured, added.round(9), lost.round(9))

    @property
    def marks_left(self) -> float:
        """After the last occasion's marking: what the hauls left, whether or not tags were handed in."""
        course = self.fitted
        return float((course.marks_added.sum() - course.marks_lost[:-1].sum()) * course.sizes[-1])

    def estimate(self, method: Callable[[Occasions], Estimate]) -> Estimate:
        """The number of fish at the chosen time.

        A haul of fixed size is a smaller share of a larger stock, so each limit gets its own course.
        """
        closed = method(self.as_closed)
        exposure = self._expected_recaptures(self.fitted) * self.fitted.size_then

        def size(if_closed: float) -> float:
            if not 0 < if_closed < math.inf:
                return if_closed
            return self._course_that_expects(exposure / if_closed).size_then

        slope = (size(closed.value * 1.01) - size(closed.value / 1.01)) / (closed.value * (1.01 - 1 / 1.01))
        return Estimate(size(closed.value), closed.se * slope, size(closed.lower), size(closed.upper))
