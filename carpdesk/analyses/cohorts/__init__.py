"""The analyses of the Cohort simulation tab."""

from carpdesk.analyses.catalogue import Analysis

_MIX = ("commercial", "trapping", "electroshock", "years")

ANALYSES: tuple[Analysis, ...] = (
    Analysis(
        "cohort",
        "One mix of controls",
        "What harvest, trapping, electroshocking, birds and a barrier do to the stock, year by year.",
        f"{__name__}.cohort",
        question="What do these controls or a barrier do?",
        shares="cohort",
        main=_MIX,
    ),
    Analysis(
        "cohort-sweep",
        "Compare methods",
        "Each method alone, in pairs and all together, at rates from 0 to 100%.",
        f"{__name__}.sweep",
        question="How hard must each method be pushed?",
        slow=True,
        shares="cohort",
        specialist=True,
        main=("years", "barrier", "use_lake"),
    ),
    Analysis(
        "cohort-search",
        "Least-effort mix",
        "The cheapest mixes of the three rates, and a barrier, that bring biomass under the threshold.",
        f"{__name__}.search",
        question="What is the cheapest mix that works?",
        slow=True,
        shares="cohort",
        specialist=True,
        main=("years", *(f"{paid}_{method}" for paid in ("cost", "dollars") for method in _MIX[:3])),
    ),
    Analysis(
        "cohort-sensitivity",
        "Sensitivity",
        "Which uncertain parameters matter most, and so which are worth measuring.",
        f"{__name__}.sensitivity",
        question="Which parameters are worth measuring?",
        specialist=True,
        slow=True,
        shares="cohort",
        main=_MIX,
    ),
)
