"""Corrected methods and priors that change an older project's answers, and telling its user of them once."""

from contextlib import suppress
from dataclasses import dataclass

from carpdesk.errors import UserError
from carpdesk.project._migrations import ANSWERS_AS_OF, current_format
from carpdesk.project.fault_log import log_path
from carpdesk.project.hints import hint
from carpdesk.project.store import Project


@dataclass(frozen=True)
class Correction:
    """It concerns a project from before format ``since`` that has rows in any of ``tables``.

    ``text`` says what has changed, and how to get the old answers.
    """

    since: int
    tables: tuple[str, ...]
    text: str


_USE_0_1 = "CarpDesk 0.1 gives the old answers, from the project's backup if it has one."
CORRECTIONS = (
    Correction(
        2,
        ("biomass", "marks", "fish"),
        'Quotas and scenarios now start from the forecast. For the old answers, set "Based on" to'
        f" the model fit or the latest estimate{hint('--set basis=fit or basis=estimate')}. Saved"
        " contracts are unchanged.",
    ),
    Correction(
        3,
        ("contracts",),
        "A haul in a contract's closed season is now left out until you say that it counts, and hauls that"
        " may be on record twice stop the settlement. A contract's file no longer holds the memo unless you"
        " ask for it.",
    ),
    Correction(
        2,
        ("marks", "fish"),
        f"A haul during a marking study is now deducted once, even if its tags come back. {_USE_0_1}",
    ),
    Correction(
        2,
        ("lakes", "biomass", "marks", "fish"),
        f"The cohort simulation no longer has runs in which only the smallest fish breed. {_USE_0_1}",
    ),
    Correction(
        3,
        ("marks", "fish"),
        "Blank recaptures are now left out; type 0 for the old estimate. Removal estimates use a better "
        "method; choose Leslie for the old one. Survival goes by the samples' dates, and mortality "
        "allows for a plus group or last age. CarpDesk 0.2.0 gives the old answers, from the backup.",
    ),
    Correction(
        3,
        ("index", "samples"),
        "Biomass from a catch rate alone is now drawn towards what lakes can hold"
        f"{hint('the old figure is equation_kg_ha in --json')}. The forecast from it is not affected.",
    ),
    Correction(
        3,
        ("biomass", "index", "marks", "fish"),
        "The forecast now allows for larger swings between years and more error in CPUE, so its"
        ' ranges are wider and quotas differ. For the old answers, set "Good and bad years" to'
        ' 0.2 and "Extra CPUE error" to 0.25, under More settings › Priors on the Model'
        f" fit tab{hint('run forecast --set sigma_prior=0.2 --set cpue_tau_prior=0.25 --save')}. Saved"
        " contracts are unchanged.",
    ),
)


def untold(project: Project) -> list[str]:
    """What to tell the user now. Asked again, there is nothing."""
    data = project.snapshot()
    known = data.setting(ANSWERS_AS_OF) or current_format()
    if known == current_format():
        return []
    texts = [
        each.text for each in CORRECTIONS if each.since > known and any(map(data.row_count, each.tables))
    ]
    if project.claimed:
        with suppress(UserError):
            project.save_setting(ANSWERS_AS_OF, current_format())
    elif texts and not _is_first_telling(project):
        return []
    return ["This project is from an older CarpDesk, and some answers have changed.", *texts] if texts else []


def _is_first_telling(project: Project) -> bool:
    """A project that is only being read stays as it is, so the telling is noted beside the user's log."""
    path = log_path().with_name("told.txt")
    line = f"{current_format()} {project.path and project.path.resolve()!a}"
    with suppress(OSError, ValueError):
        if path.exists() and line in path.read_text(encoding="ascii").splitlines():
            return False
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="ascii") as told:
            print(line, file=told)
    return True
