"""The names, units and methods that the analyses of this tab share."""

from carpdesk.models.dynamics import Model
from carpdesk.project.units import DENSITY, PER_YEAR, PLAIN, Quantity
from carpdesk.reports import citations
from carpdesk.reports.report import Method

_PER_DENSITY = Quantity("per kg/ha", "per lb/acre", 1 / DENSITY.metric_per_us)

QUANTITIES: dict[str, tuple[str, Quantity]] = {
    "r": ("Growth rate, r", PER_YEAR),
    "k": ("Carrying capacity, K", DENSITY),
    "p": ("Shape, p", PLAIN),
    "b0": ("Starting biomass, B₀", DENSITY),
    "q": ("Catchability, q", _PER_DENSITY),
    "msy": ("Maximum sustainable yield, MSY", DENSITY),
    "b_msy": ("Biomass at MSY", DENSITY),
    "f_msy": ("F at MSY", PER_YEAR),
}
EQUATIONS: dict[Model, str] = {
    "exponential": "r·B",
    "schaefer": "r·B·(1 − B/K)",
    "fox": "r·B·ln(K/B)",
    "pella-tomlinson": "(r/p)·B·(1 − (B/K)^p)",
}

LIKELIHOOD = Method(
    "Likelihood",
    "Parameters are estimated by maximum likelihood from eight starts. Biomass estimates with an SD are "
    "normal, with an estimated variance added to their own. An index with CVs is lognormal with those CVs, "
    "and has its own catchability. Other observations are lognormal, with one estimated SD for each series. "
    "Parameters under which a recorded catch exceeds the standing biomass are ruled out.",
    (citations.PULSED_HARVEST,),
)
DRAWS = (
    "drawn from the posterior, with mild priors on r (median 0.27), K and p unless others are given, and "
    "with every recorded catch possible in every draw"
)
