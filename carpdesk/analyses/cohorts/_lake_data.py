"""What a lake's own records can tell the cohort model."""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from carpdesk.errors import UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.forecast import LakeForecast
from carpdesk.lakes.plans.haul_rate import HaulRate
from carpdesk.models.cohort.parameters import LIMITS, Estimate
from carpdesk.models.dynamics import Floats
from carpdesk.models.stock_model import States


@dataclass
class LakeData:
    """Empty when the lake's data are not asked for.

    Each of ``samples`` holds joint draws of some of the ``estimates``. ``states`` are the ``forecast``'s.
    """

    lake: str | None = None
    species: str | None = None
    area_ha: float | None = None
    oldest_age: int | None = None
    estimates: dict[str, Estimate] = field(default_factory=dict)
    correlations: dict[tuple[str, str], float] = field(default_factory=dict)
    samples: list[dict[str, Floats]] = field(default_factory=list)
    forecast: LakeForecast | None = None
    states: States | None = None
    rate: HaulRate | None = None
    warnings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)

    def add_fit(self, means: dict[str, float], covariance: Floats) -> None:
        """Take estimates that were fitted together."""
        sds = np.sqrt(np.diag(covariance))
        possible = all(LIMITS[name][0] < mean <= LIMITS[name][1] for name, mean in means.items())
        if not (possible and np.isfinite(covariance).all()):
            raise UserError("The fit gives impossible values; look at it on the Estimation tab.")
        self.estimates |= {name: Estimate(means[name], sd) for name, sd in zip(means, sds, strict=True)}
        for (i, first), (j, second) in combinations(enumerate(means), 2):
            if sds[i] > 0 and sds[j] > 0:
                self.correlations[first, second] = covariance[i, j] / (sds[i] * sds[j])

    def add_sample(self, best: dict[str, float], sample: dict[str, Floats]) -> None:
        """Take joint draws, with the best value of each. One that was held fixed is left out of them."""
        self.estimates |= {name: Estimate(best[name], float(sample[name].std())) for name in best}
        self.samples.append({name: values for name, values in sample.items() if np.ptp(values) > 0})
