"""The analyses of the Model fit tab."""

from carpdesk.analyses.catalogue import Analysis

ANALYSES: tuple[Analysis, ...] = (
    Analysis(
        "forecast",
        "Forecast",
        "What does the lake hold now, and how sure is that?",
        f"{__name__}.forecast",
        shares="quota",
        question="What does the lake hold now?",
    ),
    Analysis(
        "hindcast",
        "Hindcast",
        "How well would each survey have been forecast from the records before it?",
        f"{__name__}.hindcast",
        slow=True,
        question="How far can I trust the forecast?",
        specialist=True,
    ),
    Analysis(
        "fit",
        "Fit a model",
        "How fast does the stock grow back by the published models, and can the fit be trusted?",
        f"{__name__}.fit",
        question="What does the published model give?",
        specialist=True,
        of_the_papers=True,
    ),
    Analysis(
        "compare-models",
        "Compare models",
        "Which of the four growth models do the data support?",
        f"{__name__}.compare",
        shares="fit",
        question="Which growth model fits best?",
        specialist=True,
        of_the_papers=True,
    ),
    Analysis(
        "reference-points",
        "Reference points",
        "What is the most that the stock can replace each year, and at what harvest rate?",
        f"{__name__}.reference",
        question="How much can the stock replace?",
        specialist=True,
        of_the_papers=True,
    ),
    Analysis(
        "bias-study",
        "Bias study",
        "How wrong is a fit that treats pulsed harvest as continuous?",
        f"{__name__}.bias_study",
        slow=True,
        question="Do the dates of hauls matter?",
        specialist=True,
        of_the_papers=True,
        main=("basis", "model", "years", "cv"),
    ),
)
