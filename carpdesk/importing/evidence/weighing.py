"""The order in which a table's columns are examined."""

from carpdesk.importing.evidence import _doubts, _guesses, _names, _relations, _spreads
from carpdesk.importing.evidence._kinds import judge_kind
from carpdesk.importing.evidence.table import Evidence
from carpdesk.importing.layouts import classes, histories, passes, returns, summaries


def weigh(evidence: Evidence) -> list[str]:
    """Settle what each column means. Returns the tables that they fill, the main one first."""
    _doubts.doubt_kinds_of_value(evidence)
    _names.guess_names(evidence)
    _relations.doubt_relations(evidence)
    _relations.doubt_counts(evidence)
    _relations.doubt_the_biomass_of_a_catch(evidence)
    _spreads.find_errors_in_cells(evidence)
    _spreads.find_limits(evidence)
    for layout in (histories, passes, classes, summaries):
        layout.recognise(evidence)
    _guesses.guess_numbers(evidence)
    _relations.doubt_counts(evidence)
    returns.recognise(evidence)
    _relations.doubt_sizes(evidence)
    _spreads.doubt_errors_of_other_things(evidence)
    _spreads.doubt_deviations(evidence)
    kind = judge_kind(evidence)
    evidence.calls += [kind.call] if kind.call else []
    return kind.tables
