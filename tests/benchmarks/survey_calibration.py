"""Simulated surveys against their truth: ``python -m tests.benchmarks.survey_calibration``."""

import numpy as np

from tests import simulated_surveys as surveys
from tests.hauled_studies import DESIGNS, planned_studies, studies

COUNT = 2000
INTERVALS = (
    (surveys.blank_day, 2000, {}),
    (surveys.removals, 1000, {"size": 600, "share": 0.5, "efforts": [1, 1]}),
    (surveys.removals, 1000, {"size": 600, "share": 0.4, "efforts": [1, 1, 1]}),
    (surveys.removals, 1000, {"size": 30, "share": 0.5, "efforts": [1, 1, 1]}),
    (surveys.removals, 500, {"size": 600, "share": 0.4, "efforts": [1, 2]}),
    (surveys.removals, 1000, {"size": 5000, "share": 0.3, "efforts": [1] * 6, "log_sd": 0.2}),
    (surveys.removals, 1000, {"size": 5000, "share": 0.4, "efforts": [1] * 3, "log_sd": 0.2}),
    (surveys.removals, 1000, {"size": 5000, "share": 0.4, "efforts": [1] * 2, "log_sd": 0.2}),
    (surveys.survival, 400, {"released": 200, "yearly": 0.5, "capture": 0.6, "years": [0.46, 1]}),
    (surveys.survival, 400, {"released": 400, "yearly": 0.2, "capture": 0.1, "years": [1, 1]}),
    (surveys.survival, 400, {"released": 100, "yearly": 0.95, "capture": 0.2, "years": [1, 1, 1]}),
    (surveys.ages, 2000, {"fish": 300, "dying": 0.2, "last": 8, "plus": True}),
    (surveys.ages, 2000, {"fish": 300, "dying": 0.2, "last": 7, "plus": False}),
    (surveys.ages, 2000, {"fish": 300, "dying": 0.2, "last": 8, "plus": True, "log_sd": 0.5}),
    (surveys.ages, 2000, {"fish": 300, "dying": 0.2, "last": 7, "plus": False, "log_sd": 0.5}),
    (surveys.earlier_marks, 1000, {"marked": 600, "examined": 1000, "years": 2, "sd": 0.0}),
    (surveys.earlier_marks, 1000, {"marked": 1500, "examined": 2000, "years": 4, "sd": 0.05}),
    (surveys.earlier_marks, 300, {"marked": 1500, "examined": 1000, "years": 3, "sd": 0.05, "hauled": 0.1}),
    (surveys.earlier_marks, 300, {"marked": 1500, "examined": 1000, "years": 3, "sd": 0.05, "hauled": 0.3}),
)


def intervals():
    print("Median bias, coverage, and the share with no estimate")
    for survey, count, design in INTERVALS:
        ratio, covered, failed = surveys.scored(survey, count, **design)
        print(f"  {count:,} of {survey.__name__} {design}: {ratio - 1:+.1%}, {covered:.1%}, {failed:.1%}")
    print("Oldest ages taken for a plus group, by mortality, the plus age if any, and year classes' log-SD")
    rng = np.random.default_rng(1)
    for design in ((0.2, 8, 0), (0.2, 8, 0.5), (0.4, 6, 0), (0.2, None, 0), (0.2, None, 0.5)):
        print(f"  {design}: {np.mean([surveys.taken_for_plus_group(rng, *design) for _ in range(500)]):.1%}")


def main():
    rng = np.random.default_rng(1)
    print(f"Hauls during a study, {COUNT:,} studies each: bias, coverage, and the bias with hauls ignored")
    for design in DESIGNS:
        ratios, covered = studies(design, COUNT, rng)
        naive = studies(design, COUNT, rng, allow_for_hauls=False)[0]
        print(f"  {design}: {ratios.mean() - 1:+.1%}, {covered.mean():.1%}, {naive.mean() - 1:+.1%}")
    print("Planned surveys that came within their precision, of 20,000 each")
    for size in (1000, 10_000, 100_000):
        shares = (
            f"±{within:.0%}: {planned_studies({'fish': size, 'precision': within}, rng):.1%}"
            for within in (0.5, 0.25, 0.1)
        )
        print(f"  {size:,} fish: {', '.join(shares)}")


if __name__ == "__main__":
    main()
    intervals()
