"""Abundance and biomass of each lake, species and year: the figures, apart from how they are shown."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from carpdesk.errors import MissingData, UserError
from carpdesk.findings import About, Finding, Step
from carpdesk.lakes.estimates import _chains
from carpdesk.lakes.estimates._chain_sum import summed
from carpdesk.lakes.estimates._earlier_marks import earlier_marks
from carpdesk.lakes.estimates._occasions import Study, from_tallies, is_whole_study
from carpdesk.lakes.estimates._stock_estimate import FEW_RECAPTURES as FEW_RECAPTURES
from carpdesk.lakes.estimates._stock_estimate import StockEstimate as StockEstimate
from carpdesk.lakes.estimates._study_hauls import (
    harvested_during,
    has_one_date,
    hauls_before_one_date,
    hauls_between_passes,
    unweighed_hauls,
    with_examined_hauls,
)
from carpdesk.lakes.estimates.abundance_settings import REMOVAL_METHODS, Settings
from carpdesk.lakes.estimates.removals import removal_cautions, removal_size
from carpdesk.lakes.estimates.sightings import Sightings
from carpdesk.lakes.estimates.studies import Records, find_records
from carpdesk.lakes.records import weights
from carpdesk.lakes.records.batch import Caution, Group
from carpdesk.lakes.records.mean_weights import mean_weight_near
from carpdesk.lakes.records.samples import daily_effort
from carpdesk.models import capture_likelihood, mark_recapture
from carpdesk.models.biomass import biomass_kg
from carpdesk.models.intervals import Estimate, reaching
from carpdesk.project.dates import decimal_year
from carpdesk.project.hints import to_set
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import number

_LONGEST_STUDY_YEARS = 0.75
_MOST_YEARS_TO_A_WEIGHT = 10
_FEWEST_TO_JUDGE_BY = 3
_MORE_MARKS = {
    False: f'If they are marks of earlier years, set "Marks lasting a year"{to_set("mark_survival")}.',
    True: 'Or more of them last than "Marks lasting a year" says.',
}
"""For more recaptures than marks, by whether earlier years' marks are counted."""
_CLOSED_FORMS: dict[str, Callable[[mark_recapture.Occasions], Estimate]] = {
    "chapman": lambda occasions: mark_recapture.chapman(*occasions.two_samples()),
    "petersen": lambda occasions: mark_recapture.petersen(*occasions.two_samples()),
    "bailey": lambda occasions: mark_recapture.bailey(*occasions.two_samples()),
    "schnabel": mark_recapture.schnabel,
    "schumacher": mark_recapture.schumacher,
}
LIKELIHOODS = {
    "binomial": capture_likelihood.binomial,
    "hypergeometric": capture_likelihood.hypergeometric,
    "mt": capture_likelihood.model_t,
    "m0": capture_likelihood.model_0,
}
FINITE_WITH_NO_RECAPTURES = ("chapman", "bailey", "schnabel")


def size_by(result: StockEstimate, method: str, ricker: bool = False) -> Estimate:
    if method in REMOVAL_METHODS:
        return removal_size(result.study, method, ricker)
    if method == "m0" and result.earlier:
        raise UserError("Model M0 cannot use the marks of earlier years. Choose another method.")
    if method in LIKELIHOODS:
        size = result.allowing_for_hauls(lambda occasions: LIKELIHOODS[method](occasions).size)
    else:
        size = result.allowing_for_hauls(_CLOSED_FORMS[method])
    return replace(size, lower=max(size.lower, 0.0))


def _is_removal(tallies: pd.DataFrame) -> bool:
    """Tallies with effort and no sign of marking. A recapture cell that holds 0 is such a sign."""
    no_marks = tallies["recaptured"].isna().all() or (tallies["newly_marked"] == 0).all()
    signs = (tallies["recaptured"] > 0) | (tallies["newly_marked"] > 0)
    return bool(no_marks and not signs.any() and tallies["effort"].notna().any())


def _by_removal(records: Records, wanted: str) -> bool:
    return wanted in REMOVAL_METHODS or (
        wanted == "auto" and records.tallied and _is_removal(records.tallies)
    )


def _choose_method(study: Study, records: Records, wanted: str) -> str:
    if wanted in REMOVAL_METHODS:
        return wanted
    if _by_removal(records, wanted):
        return "removal" if len(study.effort) < 3 or np.allclose(study.effort, study.effort[0]) else "leslie"
    if (
        records.tallied
        and (records.tallies["newly_marked"] == 0).all()
        and not study.occasions.at_large.any()
        and not study.occasions.recaptures
    ):
        raise MissingData(
            "These fish were removed and none was marked. A removal estimate needs each day's effort: enter "
            "it under Data › Mark–recapture.",
            "marks",
        )
    study.check()
    if wanted == "auto" or not (study.occasions.recaptures or wanted in FINITE_WITH_NO_RECAPTURES):
        if study.occasions.with_catch == 2:
            return "chapman"
        # Schnabel's t interval counts occasions, and is far too wide for a year's few large hauls.
        return (
            "mt"
            if records.history and study.occasions.recaptures >= mark_recapture.MANY_RECAPTURES
            else "schnabel"
        )
    return wanted


class Estimator:
    def __init__(self, data: Snapshot, settings: Settings) -> None:
        self._data, self._settings = data, settings
        self._scales = weights.Scales(data)

    def study(self, records: Records) -> tuple[Study, Sightings | None]:
        """The occasions, and the fish from which they were counted unless they were tallied."""
        settings = self._settings
        if records.history and not _by_removal(records, settings.method):
            return earlier_marks(self._data, records.history, settings, None).latest[0], None
        if records.tallied:
            study = from_tallies(records.tallies, by_removal=_by_removal(records, settings.method))
            return with_examined_hauls(study, records.examined).less_deaths(settings.tagging_deaths), None
        sightings = Sightings(records.fish, trust_doubtful_notes=settings.doubtful_notes == "recaptured")
        study = self._study(sightings, records, lost_are_recaptures=settings.lost_tags == "recaptured")
        if settings.method in REMOVAL_METHODS:
            study = replace(study, effort=daily_effort(self._data, records.fish, study.dates))
        return study, sightings

    def estimate(self, group: Group, records: Records) -> StockEstimate:
        result = self._by_its_best_marks(group, records)
        parts = self._lake_by_lake(group) if result.total_kg and result.area_ha else []
        return summed(result, parts)

    def _lake_by_lake(self, group: Group) -> list[tuple[StockEstimate, pd.DataFrame]]:
        """Each lake's estimate and hauls; none unless every lake of the chain has an estimate."""
        lakes, found = self._data.lakes_in(group.lake), []
        if not lakes or _chains.tags_are_shared(self._data.select(*group[:2]), lakes):
            return []
        for lake in lakes:
            view, own = self._data.select(lake, group.species), group._replace(lake=lake)
            if (records := find_records(view, self._settings).get(own)) is None:
                return []
            try:
                part = Estimator(view, self._settings).estimate(own, records)
            except UserError:
                return []
            if part.lower_bound or part.total_kg is None:
                return []
            found.append((part, view.rows("harvest")))
        return found

    def _by_its_best_marks(self, group: Group, records: Records) -> StockEstimate:
        """A year that can be estimated from its own marks is, if the earlier ones prove to be missing."""
        result = self._estimate(group, records)
        if not result.earlier or (records.tallies.empty and not records.fish["studied"].any()):
            return result
        examined = records.examined if records.tallied else records.examined.iloc[:0]
        try:
            own = self._estimate(group, replace(records, history=None, examined=examined))
        except UserError:
            return result
        if not (why := _against_earlier_marks(result, own)):
            return result
        text = Finding(
            "earlier-marks-disagree",
            f"Earlier years' marks are not used: {why}.",
            'Check "Marks lasting a year", that they were counted, and that every haul is on record.',
        )
        own.cautions.insert(0, Caution("Earlier years' marks disagree, and are not used", text))
        return own

    def _estimate(self, group: Group, records: Records) -> StockEstimate:
        settings = self._settings
        weight = lacking = earlier = sightings = None
        try:
            weight = self._mean_weight(group, records)
        except MissingData as error:
            lacking = error
        if records.history and not _by_removal(records, settings.method):
            earlier = earlier_marks(self._data, records.history, settings, weight.kg if weight else None)
            study = earlier.latest[0]
        else:
            study, sightings = self.study(records)
        try:
            method = _choose_method(study, records, settings.method)
        except UserError as error:
            if (study.occasions.recaptured > study.occasions.at_large).any():
                error.args = (f"{error} {_MORE_MARKS[earlier is not None]}",)
                error.settings += ("mark_survival",)
            raise
        result = StockEstimate(
            study,
            method,
            Estimate(math.nan),
            records.tallied,
            weight,
            lacking=lacking,
            notes=list(study.notes),
            earlier=earlier,
        )
        self._allow_for_hauls(group, records, result)
        result.size = size_by(result, method, settings.uses_ricker)
        result.cautions[:0] = [
            *_precision_cautions(result, settings.uses_ricker),
            *study.cautions,
            *_recruit_cautions(result),
        ]
        if sightings is not None and not result.by_removal:
            self._check_tags(result, sightings, records)
            self._check_notes(result, sightings, records)
        self._weigh(group, result)
        counts = About("marks" if records.tallied else "fish", date=result.date)
        result.cautions = [c._replace(text=c.text.but(about=c.text.about or counts)) for c in result.cautions]
        return result

    def _study(self, sightings: Sightings, records: Records, *, lost_are_recaptures: bool) -> Study:
        evidence, all_marked = self._settings.recaptures, self._settings.all_marked
        study = sightings.study(evidence, all_marked=all_marked, lost_are_recaptures=lost_are_recaptures)
        return with_examined_hauls(study, records.examined).less_deaths(self._settings.tagging_deaths)

    def _allow_for_hauls(self, group: Group, records: Records, result: StockEstimate) -> None:
        hauls, study = self._data.select(group.lake, group.species).rows("harvest"), result.study
        result.cautions += unweighed_hauls(study, hauls)
        if result.by_removal:
            result.cautions += hauls_between_passes(study, hauls)
            return
        if result.earlier:
            result.earlier.check()
            result.harvested = result.earlier.latest[1]
            result.cautions += [
                *result.earlier.cautions(),
                *(result.harvested.cautions if result.harvested else ()),
            ]
            result.notes.append(result.earlier.note(result.date))
            return
        if is_whole_study(records.tallies) or (records.tallied and has_one_date(study)):
            result.cautions += hauls_before_one_date(study.dates[0], hauls)
        result.harvested = harvested_during(study, hauls, result.weight.kg if result.weight else None)
        if result.harvested:
            result.cautions += result.harvested.cautions
            result.notes += result.harvested.notes

    def _check_notes(self, result: StockEstimate, sightings: Sightings, records: Records) -> None:
        if self._settings.recaptures != "auto":
            return
        if by_note := sightings.by_note:
            result.tags["by_note"] = by_note
            result.notes.append(f"Known from the notes alone: {counted(by_note, 'recapture')}.")
        if by_note * 2 >= result.study.occasions.recaptures > FEW_RECAPTURES:
            tags_alone = sightings.study("tags", all_marked=False, lost_are_recaptures=False)
            size = _rough_size(with_examined_hauls(tags_alone, records.examined), result)
            text = Finding(
                "recaptures-by-note",
                f"{by_note:,} of the {result.study.occasions.recaptures:,} recaptures match no tag on "
                "record.",
                "If some marking days are missing from the sheet, the estimate is too low: tag numbers "
                f"alone give {number(size)} fish.",
            )
            if tags_alone.occasions.recaptures >= FEW_RECAPTURES and size > result.size.value:
                result.size = reaching(result.size, size)
                text = text.but(more=f"{text.more} The limits are widened to allow for that.")
            result.cautions.append(Caution("Half the recaptures rest on notes alone", text))
        result.doubtful_notes = doubtful = sightings.doubtful_notes
        if len(doubtful) and self._settings.doubtful_notes == "new":
            trusting = Sightings(records.fish, trust_doubtful_notes=True)
            lost = self._settings.lost_tags == "recaptured"
            size = _rough_size(self._study(trusting, records, lost_are_recaptures=lost), result)
            text = Finding(
                "doubtful-notes",
                f'{counted(len(doubtful), "note")} such as "{doubtful["notes"].iloc[0]}" may mean a '
                f"recapture, which would give {number(size)} fish.",
                advice="See the Doubtful notes table.",
                steps=[Step("Open the table", action="table:doubtful_notes")],
            )
            result.cautions.append(Caution("Notes that may mean a recapture", text, serious=False))

    def _check_tags(self, result: StockEstimate, sightings: Sightings, records: Records) -> None:
        """How far the estimate would move if the flags were trusted, or if lost tags were this year's."""
        in_hauls = np.isin(result.study.dates, result.study.haul_dates)
        used = int(result.study.occasions.recaptured[~in_hauls].sum())
        tags = result.tags = {
            "recaptured": result.study.occasions.recaptures,
            "by_tag": sightings.by_tag,
            "flagged": sightings.flagged,
            "lost_tags": sightings.lost_tags,
        }
        if sightings.flagged and sightings.flagged != used:
            trusting = sightings.study(
                "flag", all_marked=self._settings.all_marked, lost_are_recaptures=False
            )
            tags["n_by_flag"] = _rough_size(with_examined_hauls(trusting, records.examined), result)
            text = Finding(
                "flags-and-tags-disagree",
                f"The Recap flag marks {sightings.flagged:,} fish, against {used:,} known from earlier this "
                "year.",
                f"Trusting the flag would give {number(tags['n_by_flag'])} fish.",
            )
            result.cautions.append(Caution("Recap flags and tag numbers disagree", text, serious=False))
        elif self._settings.recaptures == "flag" and sightings.has_tags and sightings.by_tag != used:
            text = Finding(
                "flags-and-tags-disagree",
                f"The Recap flag marks {used:,} fish, and tag numbers show {sightings.by_tag:,} from "
                "earlier this year.",
                "If the flag counts earlier years, the estimate is too low.",
            )
            result.cautions.append(Caution("Recap flags and tag numbers disagree", text))
        if sightings.lost_tags:
            with_lost = self._study(sightings, records, lost_are_recaptures=True)
            doubtful = with_lost.occasions.recaptures - result.study.occasions.recaptures
            if doubtful:
                tags["n_if_lost"] = _rough_size(with_lost, result)
                text = Finding(
                    "lost-tags",
                    f"{sightings.lost_tags:,} fish had lost a tag.",
                    f"If the {doubtful:,} counted as new were marked this year, the estimate would be "
                    f"{number(tags['n_if_lost'])} fish.",
                )
                result.cautions.append(Caution("Lost tags count as new fish", text, serious=False))

    def _weigh(self, group: Group, result: StockEstimate) -> None:
        if result.weight is None:
            return
        result.cautions += result.weight.cautions
        result.total_kg = biomass_kg(result.size, result.weight.kg, result.weight.variance)
        try:
            result.area_ha = self._data.require_area_ha(group.lake)
        except MissingData as error:
            result.lacking = error
        else:
            result.density_kg_ha = result.total_kg.times(1 / result.area_ha)

    def _mean_weight(self, group: Group, records: Records) -> weights.MeanWeight:
        wanted, fish = self._settings.biomass, records.fish[~records.fish["is_return"]]
        weight = None if wanted == "length-bins" else weights.of_tallies(records.tallies)
        if weight is None and wanted != "mean-weight":
            weight = self._scales.by_length_bins(group, fish, self._settings.bin_width)
        if weight is None and wanted == "length-bins":
            raise MissingData(
                "Biomass by length bins needs individual fish with lengths, and some with weights.",
                "fish",
                advice="Add them under Data › Fish, or choose mean weight.",
            )
        weight = weight or weights.of_weighed_fish(fish)
        stock = self._data.select(group.lake, group.species)
        if (
            weight is None
            and records.history
            and (near := mean_weight_near(stock, group.year, _MOST_YEARS_TO_A_WEIGHT))
        ):
            text = Finding(
                "borrowed-mean-weight", f"No fish were weighed, so the mean weight is that of {near.year}."
            )
            weight = replace(near.weight, cautions=(Caution("A mean weight of another year", text),))
        if weight is None:
            where, table = ("Mark–recapture", "marks") if records.tallied else ("Fish", "fish")
            raise MissingData(
                "No fish were weighed, so there is no biomass.",
                table,
                advice=f"Add weights under Data › {where}.",
            )
        return weight


def _against_earlier_marks(result: StockEstimate, own: StockEstimate) -> str:
    """Why ``own``, from this year's marks alone, is to be believed instead; empty if it is not."""
    if result.tallied:
        seen = result.as_closed
        caught = seen.caught[1] or result.study.unchecked.get(result.study.dates[1], 0.0)
        expected = caught * seen.at_large[1] / result.size.value
        if not (seen.recaptured[1] or own.lower_bound) and expected >= FEW_RECAPTURES:
            return f"the year's first sample should have held about {expected:,.0f}, and lists none"
    elif (
        own.tags["by_tag"] >= _FEWEST_TO_JUDGE_BY
        and not own.size.lower <= result.size.value <= own.size.upper
    ):
        return f"they would give {number(result.size.value)} fish, outside the limits that this year's set"
    return ""


def _rough_size(study: Study, beside: StockEstimate) -> float:
    """The default estimate of counts that may break the rules, allowing for hauls as ``beside`` did."""

    def size(occasions: mark_recapture.Occasions) -> float:
        with suppress(UserError, ValueError):
            return mark_recapture.chapman(*occasions.two_samples()).value
        return mark_recapture.schnabel(occasions).value

    return size(study.occasions) * (size(beside.as_closed) / size(beside.study.occasions))


def _recruit_cautions(result: StockEstimate) -> list[Caution]:
    first, last = (decimal_year(result.study.dates[i]) for i in (0, -1))
    if result.earlier or not last - first > _LONGEST_STUDY_YEARS:
        return []
    text = Finding(
        "long-study",
        f"The study spans {(last - first) * 12:.0f} months.",
        "Young fish that grew to catchable size in that time make the estimate too high: count only fish "
        "that were large enough to mark.",
    )
    return [Caution("A long study, open to recruits", text, serious=False)]


def _precision_cautions(result: StockEstimate, ricker: bool) -> list[Caution]:
    occasions = result.study.occasions
    if result.lower_bound:
        text = Finding(
            "no-recaptures",
            "No marked fish was recaptured, so the figure is only a rough lower bound.",
            "No model will use it.",
        )
        return [Caution("No recaptures, so only a lower bound", text)]
    if not result.by_removal and occasions.recaptures < FEW_RECAPTURES:
        text = Finding(
            "few-recaptures",
            f"Only {counted(occasions.recaptures, 'recapture')}: with fewer than {FEW_RECAPTURES} the "
            "estimate is rough and may be biased.",
            "Mark or examine more fish.",
        )
        return [Caution(f"Fewer than {FEW_RECAPTURES} recaptures", text)]
    if result.by_removal and (found := removal_cautions(result.study, result.method, ricker)):
        return found
    if math.isinf(result.size.upper):
        text = Finding("no-upper-limit", "The counts set no upper limit on the number of fish.")
        return [Caution("No upper limit", text)]
    return []
