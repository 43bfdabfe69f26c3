"""The analyses of the Scenario grid tab."""

from typing import Any

from carpdesk.analyses.catalogue import Analysis

_STRATEGY = ("rule", "f_spring", "f_fall", "b_nuisance", "f_supplemental", "reduce_by", "reduce_to")


def _analysis(name: str, title: str, question: str, help: str, module: str, **options: Any) -> Analysis:
    options.setdefault("specialist", True)
    options.setdefault("main", (*_STRATEGY, "target"))
    return Analysis(
        name, title, help, f"{__name__}.{module}", shares="scenarios", question=question, **options
    )


ANALYSES: tuple[Analysis, ...] = (
    _analysis(
        "grid",
        "Strategy map",
        "Which strategies hold it down?",
        "Which strategies hold the stock down for 50 years?",
        "grid",
        specialist=False,
    ),
    _analysis(
        "probability-map",
        "Chance of success",
        "How likely is each to succeed?",
        "How likely is each strategy to succeed, given uncertain growth and biomass, good and bad years, and "
        "missed targets?",
        "probability",
        slow=True,
    ),
    _analysis(
        "scenario",
        "One strategy",
        "What must be taken each year?",
        "What does one strategy remove each year, and what is left?",
        "scenario",
    ),
    _analysis(
        "underharvest",
        "Underharvest",
        "What if harvests fall short?",
        "What happens when harvests fall short of their targets?",
        "underharvest",
        main=(*_STRATEGY, "levels"),
    ),
    _analysis(
        "compare-strategies",
        "Compare strategies",
        "Which pinned strategy costs least?",
        "How do the pinned strategies differ in biomass, harvest and cost?",
        "compare",
        main=("pinned", "target"),
    ),
    _analysis(
        "ecotrophic",
        "Ecotrophic coefficient",
        "What share of production was taken?",
        "What share of each year's production was harvested, and what share would hold the stock steady?",
        "ecotrophic",
        of_the_papers=True,
        main=("basis", "max_weight", "typed_years"),
    ),
)
