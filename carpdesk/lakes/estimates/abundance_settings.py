"""The settings of the abundance analysis."""

from dataclasses import dataclass
from typing import Literal

from carpdesk.lakes.estimates._periods import Period, check_day
from carpdesk.lakes.records.sampled_fish import YearSettings
from carpdesk.project.units import LENGTH
from carpdesk.reports.settings import setting

METHODS = {
    "chapman": "Chapman",
    "petersen": "Petersen",
    "bailey": "Bailey",
    "binomial": "Binomial",
    "hypergeometric": "Hypergeometric",
    "schnabel": "Modified Schnabel",
    "schumacher": "Schumacher–Eschmeyer",
    "mt": "Model Mt",
    "m0": "Model M0",
    "leslie": "Leslie (removal)",
    "delury": "DeLury (removal)",
    "removal": "Removal likelihood",
}
REGRESSIONS = ("leslie", "delury")
REMOVAL_METHODS = ("removal", *REGRESSIONS)
_FISH = "Individual fish"
_DAYS = "Days of the study"
_LOSSES = "Earlier years' marks, and deaths"


def _uses_fish(settings: "Settings") -> bool:
    return settings.source != "tallies"


@dataclass(frozen=True)
class Settings(YearSettings):
    method: str = setting(
        "auto",
        "Method",
        "Automatic is Chapman for two occasions, and modified Schnabel for more. For removals it is the "
        "likelihood, or Leslie if three or more days differ in effort.",
        choices={"auto": "Automatic"} | METHODS,
    )
    biomass: Literal["auto", "length-bins", "mean-weight"] = setting(
        "auto",
        "Biomass from",
        "Automatic is the mean weight on the tallies if there is one, and otherwise length bins.",
        choices={"auto": "Automatic", "length-bins": "Length bins", "mean-weight": "Mean weight"},
    )
    ricker: bool = setting(
        False,
        "Ricker's modification",
        "Count half of each day's catch or effort as already past.",
        when=lambda settings: settings.method in REGRESSIONS,
    )
    source: Literal["auto", "tallies", "fish"] = setting(
        "auto",
        "Counts from",
        "Automatic is the tallies for a year that has them, and otherwise the individual fish.",
        choices={"auto": "Automatic", "tallies": "Tallies", "fish": "Individual fish"},
        group=_FISH,
    )
    recaptures: Literal["auto", "tags", "flag"] = setting(
        "auto",
        "Recaptures by",
        "A Recap flag often counts tags of earlier years, which makes the estimate far too low. Automatic "
        'goes by tag numbers and notes such as "2019 recap", and by the flag where it is known to mean the '
        "same year or fish have no numbers.",
        choices={"auto": "Automatic", "tags": "Tag numbers alone", "flag": "Flag (same year)"},
        group=_FISH,
        when=_uses_fish,
    )
    lost_tags: Literal["new", "recaptured"] = setting(
        "new",
        "Lost tags are",
        "What to make of a fish that lost its tag when the year of its marking is not known.",
        choices={"new": "New fish", "recaptured": "Recaptures"},
        group=_FISH,
        when=_uses_fish,
    )
    all_marked: bool = setting(
        True,
        "All released fish marked",
        "Where recaptures go by the flag, count a fish as marked even if its row shows no tag or clip.",
        group=_FISH,
        when=lambda settings: _uses_fish(settings) and settings.recaptures != "tags",
    )
    min_length: float | None = setting(
        None,
        "Least length",
        "Leave out shorter fish, such as those too small to tag. The estimate is then of longer fish alone.",
        LENGTH,
        above=0,
        empty="all fish",
        group=_FISH,
        when=_uses_fish,
    )
    bin_width: float = setting(
        50.0,
        "Length bin",
        "The width of the length bins for biomass.",
        LENGTH,
        minimum=1,
        group=_FISH,
        when=lambda settings: settings.biomass != "mean-weight",
    )
    first_day: str | None = setting(
        None,
        "First day",
        "For a study that crosses the new year, or takes part of one: 2019-10-01, or 10-01 for every year. "
        "Automatic is the calendar year, with a fall's marking joined to its winter's recaptures.",
        group=_DAYS,
    )
    last_day: str | None = setting(
        None, "Last day", "Such as 2020-03-31, or 03-31 for every year.", group=_DAYS
    )
    hauls: bool = setting(
        True,
        "Use examined hauls",
        "Take a haul with Fish examined and Tags found as a recapture sample of the marking before it.",
        group=_DAYS,
    )
    doubtful_notes: Literal["new", "recaptured"] = setting(
        "new",
        "Doubtful notes are",
        'What to make of a note such as "2019 recap?". To decide one fish, enter 1 or 0 under its "Recap, '
        'same year".',
        choices={"new": "New fish", "recaptured": "Recaptures"},
        group=_FISH,
        when=lambda settings: _uses_fish(settings) and settings.recaptures == "auto",
    )
    mark_survival: float | None = setting(
        None,
        "Marks lasting a year",
        "To count earlier years' marks: the share that outlasts a year of natural death and tag loss. Hauls "
        "on record are deducted apart. Recaptured then means marks of any year.",
        above=0,
        maximum=1,
        percent=True,
        empty="not used",
        group=_LOSSES,
    )
    mark_survival_sd: float = setting(
        0.05,
        "Its uncertainty (SD)",
        "5% about 80% means from 70% to 90%. It widens the limits.",
        minimum=0,
        maximum=0.5,
        percent=True,
        group=_LOSSES,
        when=lambda settings: settings.mark_survival is not None,
    )
    tagging_deaths: float = setting(
        0.0,
        "Deaths from tagging",
        "The share of newly marked fish that die of it soon after release.",
        minimum=0,
        below=1,
        percent=True,
        group=_LOSSES,
    )

    def check(self) -> None:
        check_day(self.first_day, "First day (first_day)")
        check_day(self.last_day, "Last day (last_day)")
        self.period.check()

    @property
    def period(self) -> Period:
        return Period(self.first_day, self.last_day)

    @property
    def uses_ricker(self) -> bool:
        return self.ricker and self.method in REGRESSIONS

    @property
    def uses_earlier_marks(self) -> bool:
        return self.mark_survival is not None and self.method not in REMOVAL_METHODS
