"""The analyses of the Quota tab."""

from carpdesk.analyses.catalogue import Analysis

ANALYSES: tuple[Analysis, ...] = (
    Analysis(
        "quota",
        "Set a quota",
        "How much must the contractor remove?",
        f"{__name__}.quota",
        question="How much must the contractor remove?",
    ),
    Analysis(
        "compare-plans",
        "Compare plans",
        "Level or reviewed, and for how long: which contract gives the odds for the least money?",
        f"{__name__}.compare_plans",
        shares="quota",
        question="Which contract costs least?",
    ),
    Analysis(
        "odds",
        "Odds for a given weight",
        "This contractor can take so much a year: what are the odds, and how long will it take?",
        f"{__name__}.odds",
        shares="quota",
        question="What would this yearly weight achieve?",
        specialist=True,
    ),
    Analysis(
        "all-quotas",
        "Quotas for all lakes",
        "A quota for every lake that has the data, and what the others lack.",
        f"{__name__}.all_quotas",
        all_lakes=True,
        question="Which lakes need a contract?",
    ),
    Analysis(
        "contract",
        "Contract sheet",
        "A saved contract: its weights, its terms, the agency's memo and what it could cost.",
        f"{__name__}.contract",
        question="What do we sign?",
        shares="contract",
    ),
    Analysis(
        "settlement",
        "Contract progress",
        "What has been landed, what is due, and what do the remaining years need?",
        f"{__name__}.settlement",
        question="How is the contract going?",
        shares="contract",
    ),
    Analysis(
        "assessment",
        "Report for the board",
        "A two-page brief on the lake, with the analyses of every tab as an appendix.",
        "carpdesk.analyses.board.assessment",
        slow=True,
        question="What do I tell the board?",
    ),
    Analysis(
        "all-assessments",
        "Report on all lakes",
        "A two-page brief on every lake at once, with a page for each as an appendix.",
        "carpdesk.analyses.board.all_assessments",
        slow=True,
        all_lakes=True,
        question="What do I tell the board about all lakes?",
        specialist=True,
    ),
)
