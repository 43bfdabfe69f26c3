"""The analyses of the Data tab."""

from carpdesk.analyses.catalogue import Analysis

ANALYSES: tuple[Analysis, ...] = (
    Analysis(
        "lake",
        "This lake",
        "What does it hold against its target, how sure is that, and what is the next step?",
        f"{__name__}.lake",
        question="Where does this lake stand?",
    ),
    Analysis(
        "overview",
        "Overview of lakes",
        "Which lakes are above their target, and what does each still lack?",
        f"{__name__}.overview",
        all_lakes=True,
        question="Which lakes need attention?",
    ),
    Analysis(
        "harvest",
        "Harvest by season",
        "How much was removed in each season, in total and per area?",
        f"{__name__}.harvest",
        question="How much was removed?",
    ),
    Analysis(
        "suspects",
        "Suspect records",
        "Which records are incomplete or unlikely?",
        f"{__name__}.suspects",
        question="Which records look wrong?",
    ),
)
