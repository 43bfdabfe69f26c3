"""Whether crews could land what a quota by weight requires, and in how many hauls."""

import math
from bisect import bisect_left
from dataclasses import replace

from carpdesk.findings import Finding, Step, Weight
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans._crews import crew_record, find_crews
from carpdesk.lakes.plans.forecast_outlook import ForecastOutlook
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.haul_options import MOST_ON_RECORD, HaulSettings
from carpdesk.lakes.plans.haul_plan import CrewRecord
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.steady import Outlook
from carpdesk.lakes.records.haul_counts import counted_hauls
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.chances import chance_in_words
from carpdesk.reports.saved import stored_settings

_TO_HAULS = Step("Set a quota of hauls", analysis="haul-quota")
_EVEN, _FAIR = 0.5, 0.75
"""A floor needs a fair chance in the lake's busiest year or, with no log, an even one in any lake's."""
_MOST_COUNTED = 2 * MOST_ON_RECORD


def with_hauls_needed(data: Snapshot, outlook: Outlook, quota: Quota) -> Quota:
    """The quota, with the hauls that its first floor would take and a finding on them."""
    floor_kg_ha = quota.floors_kg_ha[0]
    if not floor_kg_ha or quota.area_ha is None or (quota.lake, quota.species) not in data.stocks():
        return quota
    data = data.select(quota.lake, quota.species)
    if isinstance(outlook, ForecastOutlook):
        needed, more, landable = _by_the_forecast(data, outlook, floor_kg_ha, quota)
    else:
        record = crew_record(counted_hauls(data.rows("harvest")))
        if record is None or not record.usual_haul_kg:
            return quota
        needed = math.ceil(floor_kg_ha * quota.area_ha / record.usual_haul_kg)
        more, landable = f"{_busiest(record)}.", needed <= record.most_hauls
    takes = f"about {counted(needed, 'haul')}" if needed <= _MOST_COUNTED else f"over {_MOST_COUNTED} hauls"
    weight = f"{form_of(quota).least} of {wording.weight(floor_kg_ha, quota.area_ha)}"
    cause = f"The first {weight} would take {takes} of a large seine."
    quota = replace(quota, hauls_needed=needed if needed <= _MOST_COUNTED else None)
    if landable:
        return replace(quota, notes=[*quota.notes, f"{cause} {more}"])
    heading = "Crews could not land it"
    bar = Finding(
        "cannot-be-landed", cause, more, weight=Weight.BARS_SIGNING, steps=[_TO_HAULS], heading=heading
    )
    return replace(quota, warnings=[*quota.warnings, bar])


def _by_the_forecast(
    data: Snapshot, outlook: ForecastOutlook, floor_kg_ha: float, quota: Quota
) -> tuple[int, str, bool]:
    s = quota.settings
    saved = stored_settings(data, "quota", HaulSettings)
    seasons = {"spring_share": s.spring_share, "spring_time": s.spring_time, "fall_time": s.fall_time}
    crews = find_crews(data, outlook, HaulSettings(rows_are=saved.rows_are, seed=s.seed, **seasons))  # type: ignore[arg-type]

    def chance(hauls: int) -> float:
        return crews.futures.chance_of_landing(floor_kg_ha, hauls)

    needed, record = bisect_left(range(_MOST_COUNTED + 1), _EVEN, key=chance), crews.record
    if record is None:
        best = quota.best_harvest
        done_before = best is not None and best["kg"] >= (quota.in_kg(floor_kg_ha) or 0)
        more = f"That is by other lakes' hauls, of which no year on record has over {MOST_ON_RECORD}."
        return needed, more, done_before or chance(MOST_ON_RECORD) >= _EVEN
    usual, most = (chance_in_words(chance(hauls)) for hauls in (record.usual_hauls, record.most_hauls))
    more = (
        f"The lake's usual {counted(record.usual_hauls, 'haul')} would land it {usual} of the time, and its"
        f" most, {record.most_hauls} in {record.most_in}, {most}."
    )
    return needed, more, chance(record.most_hauls) >= _FAIR


def _busiest(record: CrewRecord) -> str:
    return f"The lake usually gets {record.usual_hauls} a year, and at most {record.most_hauls}"
