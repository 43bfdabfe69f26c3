"""The occasions of a study, counted from its individual fish."""

import math
from collections import defaultdict
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from carpdesk.errors import MissingData
from carpdesk.findings import About, Finding
from carpdesk.lakes.estimates._occasions import Study, leaving_out
from carpdesk.lakes.records.batch import Caution
from carpdesk.lakes.records.fish import blank_counts, floats
from carpdesk.lakes.records.notes import read_note, says_unhandled
from carpdesk.models.dynamics import Floats
from carpdesk.models.mark_recapture import Occasions
from carpdesk.project.phrases import counted
from carpdesk.project.places import to_table

Evidence = Literal["auto", "tags", "flag"]
Flags = NDArray[np.bool_]


def shows_marking(fish: pd.DataFrame, *, clips_suffice: bool) -> "pd.Series[bool]":
    """The rows that make a survey a marking study.

    Clips stray down a column onto other species, so they count alone only if ``clips_suffice``.
    """
    flags = np.fmax(floats(fish, "recap"), floats(fish, "recap_same_year"))
    marked = (fish["tag"] != "") | ((fish["clip"] != "") & (clips_suffice | ~np.isnan(flags)))
    return ((marked & ~fish["removed"]) | (flags > 0)) & ~fish["is_return"]


class Sightings:
    """One study's fish, as arrays, from which occasions are counted under any set of rules."""

    def __init__(self, fish: pd.DataFrame, *, trust_doubtful_notes: bool = False) -> None:
        dates = fish["date"].to_numpy(str)
        precision = np.char.str_len(dates)
        sampled = ~fish["is_return"].to_numpy(bool)
        finest = precision[sampled].max()
        numbers = np.nan_to_num(floats(fish, "occasion")).astype(int)
        if finest <= len("2019") and not numbers.any():
            raise MissingData(
                "These fish have no day of capture.", "fish", advice="Date them under Data › Fish."
            )
        self._count = floats(fish, "count")
        self._uncounted = fish[fish["uncounted"] & sampled]
        self._left_out = float(self._count[sampled & (precision < finest)].sum())
        self._sampled: Flags = sampled & (precision == finest)
        self._row_dates = dates
        if numbers.any() and len(np.unique(dates[self._sampled])) == 1:
            dates = np.char.add(dates, np.char.mod(" %05d", numbers))
        days = np.unique(dates[self._sampled])
        self.dates: list[str] = [day.partition(" ")[0] for day in days.tolist()]
        # A return falls to the last occasion on or before its date; one before the first has day −1.
        self._day = np.searchsorted(days, dates, side="right") - 1
        self._removed: Flags = fish["removed"].to_numpy(bool)
        self._released: Flags = self._sampled & ~self._removed
        self._tagged: Flags = (fish["tag"] != "").to_numpy(bool)
        self._clipped: Flags = (fish["clip"] != "").to_numpy(bool)
        self._tag = pd.factorize(fish["tag"])[0]
        self._same_year = floats(fish, "recap_same_year")
        self._flagged = np.nan_to_num(np.fmax(floats(fish, "recap"), self._same_year))
        self._has_flag: Flags = ~np.isnan(np.fmax(floats(fish, "recap"), self._same_year)) & self._sampled
        self._lost: Flags = fish["tag_lost"].to_numpy(bool) & self._sampled
        first, self._last_release = np.full(len(dates), len(self.dates)), np.full(len(dates), -1)
        np.minimum.at(first, self._tag[self._released], self._day[self._released])
        np.maximum.at(self._last_release, self._tag[self._released], self._day[self._released])
        self._first_day: Flags = self._sampled & self._tagged & (self._day == first[self._tag])
        self._by_tag: Flags = self._sampled & self._tagged & (self._day > first[self._tag])
        length_mm, when_tagged = floats(fish, "length_mm"), np.full(len(dates), np.nan)
        when_tagged[self._tag[self._first_day]] = length_mm[self._first_day]
        unlike = self._by_tag & (np.abs(np.log(length_mm / when_tagged[self._tag])) > math.log(1.25))
        tagged_at = np.full(len(dates), np.nan)
        years = floats(fish, "year")
        tagged_at[self._tag[self._first_day]] = years[self._first_day]
        unlike &= (years == tagged_at[self._tag]) & (years == years[self._sampled].max())
        self._unlike_tags: list[str] = fish.loc[unlike, "tag"].unique().tolist()
        self._read_notes(fish, trust_doubtful_notes)

    def _read_notes(self, fish: pd.DataFrame, trust_doubtful: bool) -> None:
        rows = np.flatnonzero(self._sampled & (fish["notes"] != "").to_numpy(bool) & (self._count == 1))
        notes, years = fish["notes"].to_numpy()[rows], self._row_dates[rows].astype("U4")
        written = list(zip(notes, years, self._tagged[rows], strict=True))
        first = int(self.dates[0][:4] or 0)
        read = {
            (note, year, tagged): read_note(note, range(first, int(year or 0) + 1), tagged=tagged)
            for note, year, tagged in set(written)
        }
        self._unhandled: Flags = np.zeros(len(fish), dtype=bool)
        self._unhandled[rows] = [not tagged and says_unhandled(note) for note, _, tagged in written]
        said = np.full(len(fish), "", dtype="U9")
        said[rows] = [read[key] for key in written]
        # Nothing had been marked before the first day, whatever a note says.
        marked_before = self._day > 0
        self._queried: Flags = said == "doubtful"
        self._doubtful: Flags = self._queried & marked_before & ~self._by_tag & np.isnan(self._same_year)
        self._noted: Flags = ((said == "recapture") & marked_before) | (self._doubtful & trust_doubtful)
        self.doubtful_notes = fish[self._doubtful]

    @property
    def by_note(self) -> int:
        """The recaptures that only a note tells of."""
        return int((self._recaptures("auto") - self._recaptures("auto", notes=False)).sum())

    @property
    def flagged(self) -> int:
        return int(self._flagged[self._sampled].sum())

    @property
    def by_tag(self) -> int:
        return int(self._by_tag.sum())

    @property
    def has_tags(self) -> bool:
        return bool((self._tagged & self._sampled).any())

    @property
    def lost_tags(self) -> int:
        return int(self._count[self._lost].sum())

    def _any_of_tag(self, rows: Flags) -> Flags:
        """For each row, whether some row of the same tag is among ``rows``."""
        return self._tagged & np.isin(self._tag, self._tag[rows])

    def _recaptures(self, evidence: Evidence, *, notes: bool = True) -> Floats:
        """How many fish of each row were marked on an earlier day of the study."""
        if evidence == "tags":
            return self._by_tag.astype(float)
        if evidence == "flag":
            return np.asarray(self._flagged * self._sampled)
        known = np.maximum(np.nan_to_num(self._same_year), self._noted & notes)
        # A fish tagged in the morning and caught again in the afternoon is no recapture.
        known[self._first_day & self._any_of_tag(self._first_day & (known == 0))] = 0
        unnumbered = ~self._tagged & ~self._lost & np.isnan(self._same_year) & (known == 0)
        if self.has_tags:
            clip_only = self._released & ~self._tagged & self._clipped & (self._flagged < self._count)
            unnumbered &= self._day > self._day[clip_only].min(initial=len(self.dates))
        return np.asarray(
            np.maximum(np.where(unnumbered, self._flagged, known), self._by_tag) * self._sampled
        )

    def _unnumbered_marks(self, evidence: Evidence, recaptured: Floats, all_marked: bool) -> Flags:
        """Fish with no tag count as marked only in a study that would know them again."""
        if evidence == "tags":
            return np.zeros_like(self._tagged)
        clips_read = bool(recaptured[~self._tagged & ~self._queried].any())
        has_column = not np.isnan(self._same_year[~self._queried]).all()
        # A recapture that no tag number explains shows that the crew knows this study's fish without one.
        by_note = evidence == "auto" and bool((self._noted & ~self._by_tag & ~self._queried).any())
        by_flag = not self.has_tags or has_column or by_note or (evidence == "flag" and clips_read)
        assumed = (by_flag and all_marked) & ~self._unhandled
        return self._released & ~self._tagged & (assumed | (self._clipped & (clips_read or by_flag)))

    def study(self, evidence: Evidence, *, all_marked: bool, lost_are_recaptures: bool) -> Study:
        recaptured = self._recaptures(evidence)
        unnumbered = self._unnumbered_marks(evidence, recaptured, all_marked)
        if lost_are_recaptures:
            doubtful = self._lost & (self._day > 0) & np.isnan(self._same_year)
            recaptured = np.where(doubtful, self._count, recaptured)
        new_tag = self._released & self._tagged & (recaptured == 0)
        if evidence != "flag":
            new_tag = self._once_a_tag(new_tag & self._first_day)
        marked = new_tag + unnumbered * (self._count - recaptured)
        removed = self._marks_removed(evidence, recaptured, new_tag)
        during = self._day >= 0
        columns = (
            np.bincount(self._day[during], values[during], len(self.dates)).astype(float)
            for values in (self._count * self._sampled, recaptured, marked, removed)
        )
        assumed = float((marked * (unnumbered & ~self._clipped)).sum())
        note = f"{assumed:,.0f} released fish with no tag or clip on record count as marked."
        effort, cautions = np.full(len(self.dates), np.nan), self._cautions(evidence, recaptured)
        returns: dict[tuple[int, str], float] = defaultdict(float)
        for row in np.flatnonzero(during & ~self._sampled & (removed > 0)):
            returns[int(self._day[row]), str(self._row_dates[row])] += removed[row]
        handed_in = tuple((*when, count) for when, count in returns.items())
        study = Study(
            self.dates, Occasions(*columns), effort, cautions, (note,) if assumed else (), handed_in
        )
        if evidence == "tags" or (evidence == "auto" and self.has_tags):
            return study
        blank = self._days_without_flags() & (study.occasions.recaptured == 0)
        return leaving_out(study, blank, blank, "fish")

    def _days_without_flags(self) -> Flags:
        """A blank flag is a new fish, unless the sheet writes out its noes and a whole day has none."""
        rows, flagged = (
            np.bincount(self._day[of], minlength=len(self.dates)) for of in (self._sampled, self._has_flag)
        )
        writes_noes = (self._has_flag & (self._flagged == 0)).any() and flagged.sum() > 0.9 * rows[
            flagged > 0
        ].sum()
        return np.asarray((flagged == 0) & writes_noes)

    def _marks_removed(self, evidence: Evidence, recaptured: Floats, new_tag: Flags) -> Floats:
        """A tag that is released again later was not removed, whatever its row says."""
        gone = self._removed & (self._day >= np.maximum(self._last_release[self._tag], 0))
        tags = self._once_a_tag(gone & self._any_of_tag(new_tag | (recaptured > 0)))
        reported = np.nan_to_num(self._same_year) * (evidence != "tags")
        clips = np.where(self._sampled, recaptured, reported) * (self._removed & ~self._tagged)
        return np.asarray(tags + clips)

    def _once_a_tag(self, rows: Flags) -> Flags:
        chosen = np.flatnonzero(rows)
        once = np.zeros_like(rows)
        once[chosen[np.unique(self._tag[chosen], return_index=True)[1]]] = True
        return once

    def _cautions(self, evidence: Evidence, recaptured: Floats) -> tuple[Caution, ...]:
        found = []
        if self._left_out:
            text = Finding(
                "undated-fish",
                f"{self._left_out:,.0f} fish with no day of capture are left out.",
                advice="Date them under Data › Fish.",
                about=About("fish"),
                steps=[to_table("fish")],
            )
            found.append(Caution("Fish with no day of capture", text))
        if len(self._uncounted):
            text = blank_counts(self._uncounted, "Each is taken as one fish, so the estimate may be too low.")
            found.append(Caution("Catches with a blank count", text))
        if self._unlike_tags and evidence != "flag":
            text = Finding(
                "recaptures-of-another-length",
                f"Check the tag numbers of {counted(len(self._unlike_tags), 'recapture')} whose length "
                f"changed by over a quarter within the year ({', '.join(self._unlike_tags[:5])}).",
                "A misread tag makes a false recapture.",
                about=About("fish"),
            )
            found.append(Caution("Recaptures of another length", text))
        on_trust = recaptured[~self._tagged & ~self._lost & ~self._noted & np.isnan(self._same_year)].sum()
        if evidence == "auto" and on_trust:
            text = Finding(
                "flags-on-trust",
                f"{counted(on_trust, 'recapture')} had no tag number, so the Recap flag was taken to mean "
                "marked this year.",
                "If it counts earlier years too, the estimate is too low.",
                about=About("fish"),
            )
            found.append(Caution("Recap flags taken on trust", text))
        return tuple(found)
