"""A quota's and Compare plans' speed once the forecast is drawn: ``python -m tests.benchmarks.quota``.

The baseline is the published method's quota with Schaefer growth, whose calculation is that of version 0.1.
"""

import sys
import time

from carpdesk.analyses import catalogue
from carpdesk.project.examples import open_example
from tests.benchmarks.timing import best_seconds, peak_megabytes

SCHAEFER = {"basis": "estimate", "model": "schaefer", "k": 400}
CASES = {
    "Level quota": ("quota", {}, 1),
    "Level quota that needs a survey": ("quota", {"first_year": 2027}, 1),
    "Reviewed quota": ("quota", {"review": True}, None),
    "Compare plans": ("compare-plans", {}, 10),
}


def seconds(name, data, values):
    """The least processor time of five runs, the first of which draws the forecast."""
    return best_seconds(lambda: catalogue.run(name, data, values), 5, time.process_time)


def main():
    with open_example("clear-lake") as project:
        data = project.snapshot()
    baseline, slow = seconds("quota", data, SCHAEFER), []
    print(f"Schaefer quota: {baseline:.2f} s")
    for label, (name, values, goal) in CASES.items():
        taken = seconds(name, data, values)
        print(f"{label}: {taken:.2f} s, {taken / baseline:.2f} times that" + f" (goal {goal})" * bool(goal))
        slow += [label] * bool(goal and taken > goal * baseline)
    level, hauls = (seconds(name, data, {}) for name in ("quota", "haul-quota"))
    print(
        f"Quota of hauls, with its curve: {hauls:.2f} s, {hauls / level:.2f} times the level quota (goal 3)"
    )
    print(f"Peak memory: {peak_megabytes():.0f} MB (goal 500)")
    slow += ["Quota of hauls"] * (hauls > 3 * level or peak_megabytes() > 500)
    return f"Too slow: {'; '.join(slow)}" if slow else 0


if __name__ == "__main__":
    sys.exit(main())
