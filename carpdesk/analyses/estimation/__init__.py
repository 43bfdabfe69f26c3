"""The analyses of the Estimation tab."""

from dataclasses import replace

from carpdesk.analyses.catalogue import Analysis

_SURVEYING = "carpdesk.analyses.surveying"


def _analysis(
    name: str,
    title: str,
    help: str,
    question: str,
    module: str = "",
    *,
    usual: bool = False,
    main: tuple[str, ...] = (),
) -> Analysis:
    module = module or f"{__name__}.{name.replace('-', '_')}"
    return Analysis(name, title, help, module, question=question, specialist=not usual, main=main)


ANALYSES: tuple[Analysis, ...] = (
    _analysis(
        "abundance",
        "Abundance and biomass",
        "How many fish are there, and what do they weigh?",
        "How many fish are there?",
        usual=True,
    ),
    _analysis(
        "screening",
        "Biomass from a catch rate alone",
        "Is the lake over its target, judging by fish per hour alone?",
        "What does a catch rate alone say?",
        usual=True,
        main=("fish_per_hour", "mean_weight", "area", "use_in_models"),
    ),
    _analysis(
        "survey-plan",
        "Plan a survey",
        "How many fish must be marked and examined, and what will that buy?",
        "How large a survey do I need?",
        f"{_SURVEYING}.plan",
        usual=True,
        main=("precision", "fish", "examined", "fish_per_hour"),
    ),
    _analysis(
        "cpue",
        "Catch per unit effort",
        "What does each gear catch per effort, by month and year?",
        "What does an hour's sampling catch?",
        main=("year", "gear", "months", "use_in_models"),
    ),
    _analysis(
        "length-frequency",
        "Length frequency",
        "What sizes were caught?",
        "What sizes were caught?",
    ),
    replace(
        _analysis(
            "survey-ranking",
            "Where a survey would help most",
            "In which lake would a survey settle the most doubt about what must be removed?",
            "Which lake needs a survey most?",
            f"{_SURVEYING}.ranking",
        ),
        all_lakes=True,
    ),
    _analysis(
        "field-sheet",
        "Field data sheet",
        "A sheet to print for the boat, whose workbook imports straight back.",
        "What do I take on the boat?",
        f"{_SURVEYING}.field_sheet",
    ),
    _analysis(
        "survival",
        "Survival between years",
        "What share of the tagged fish lives another year, and how many join them?",
        "How many survive from year to year?",
        main=("first_month", "tag_retention", "min_length"),
    ),
    _analysis(
        "cpue-biomass",
        "Biomass from CPUE",
        "What biomass does CPUE predict, judging by other lakes?",
        "Does CPUE predict biomass in my lakes?",
        main=("year", "gear", "months", "use_in_models"),
    ),
    _analysis(
        "exploitation",
        "Exploitation",
        "What share of the stock did each season's harvest take?",
        "What share did the harvest take?",
    ),
    _analysis(
        "psd",
        "Size structure (PSD)",
        "What share of the stock has reached each size class?",
        "What share is large (PSD)?",
    ),
    _analysis(
        "length-weight",
        "Length and weight",
        "How does weight rise with length?",
        "How does weight rise with length?",
    ),
    _analysis(
        "relative-weight",
        "Condition (relative weight)",
        "Are the fish plump or thin for their length?",
        "Are the fish plump or thin?",
    ),
    _analysis(
        "growth",
        "Growth",
        "How fast do the fish grow, and how large do they get?",
        "How fast do the fish grow?",
    ),
    _analysis(
        "age",
        "Age structure",
        "How old are the fish in the catch?",
        "How old are the fish?",
        main=("year", "gear", "use_key"),
    ),
    _analysis(
        "mortality",
        "Mortality",
        "What share of the fish dies each year?",
        "What share dies each year?",
        main=("year", "gear", "first_age", "last_age"),
    ),
    _analysis(
        "community",
        "Catch by gear",
        "Which species did each gear catch, and how many of each?",
        "Which species did each gear catch?",
    ),
)
