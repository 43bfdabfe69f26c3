"""The confidence level that a heading gives its limits, and what they would be at 95%."""

import re
from statistics import NormalDist

from carpdesk.importing.values.numbers import tidy

USUAL_LEVEL = 95
_LEVEL = re.compile(r"(?<![\d.])(?:68|75|80|85|90|95|99)(?![\d.]?\d)")


def level_of(header: str) -> int:
    return int(found[0]) if (found := _LEVEL.search(header)) else USUAL_LEVEL


def ses_to_a_limit(level: int) -> float:
    return 1.96 if level == USUAL_LEVEL else NormalDist().inv_cdf(0.5 + level / 200)


def at_95(lower: float, estimate: float, upper: float, level: int) -> tuple[float, float]:
    """Lopsided limits are widened on the log scale, so that they stay lopsided and above zero."""
    times = ses_to_a_limit(USUAL_LEVEL) / ses_to_a_limit(level)
    if lower > 0 and upper - estimate > 1.1 * (estimate - lower):
        return tidy(estimate * (lower / estimate) ** times), tidy(estimate * (upper / estimate) ** times)
    return tidy(estimate - times * (estimate - lower)), tidy(estimate + times * (upper - estimate))
