"""Guesses at when, where, what and with what gear. Values of these kinds speak for themselves."""

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.hints import AGAIN, BY_HINT, TAG
from carpdesk.importing.evidence.table import LEAST, Evidence
from carpdesk.importing.evidence.values import MOST
from carpdesk.project.names import name_key

_SERIAL_DAYS = (25_000, 55_000)


def guess_names(evidence: Evidence) -> None:
    _guess_dates(evidence)
    _guess_the_day_of_the_year(evidence)
    for column in evidence.unknown:
        values, header = evidence.of(column), column.header
        if evidence.is_aside(column) and not words.has(header, "species gear"):
            continue
        loose = words.loose_heading(header).concept
        each_its_own = values.are_codes and len(values.counts) > max(5, MOST * len(values))
        if (
            not (_has_names(evidence, "species") or (evidence.having("species") and values.are_numbers))
            and not words.has(header, "target prey host predator family")
            and (
                values.are_species
                or (
                    loose == "species"
                    and not each_its_own
                    and (values.are_words or not evidence.given("species"))
                )
            )
        ):
            evidence.read_as(column, "species", "Its values are species." * values.are_species or BY_HINT)
            continue
        if (
            not evidence.having("gear")
            and not values.are_numbers
            and column.doubted != "gear"
            and (values.are_gears or (words.has(header, "gear") and len(values.counts) < 25))
        ):
            evidence.read_as(column, "gear", "Its values are gears." * values.are_gears or BY_HINT)
    if not evidence.given("lake"):
        _guess_the_lake(evidence)


def _has_names(evidence: Evidence, concept: str) -> bool:
    return any(column.chosen or not evidence.of(column).are_numbers for column in evidence.having(concept))


def _guess_dates(evidence: Evidence) -> None:
    def is_a_date(column: Column) -> bool:
        values = evidence.of(column)
        said = words.has(column.header, "date") and (values.within(*_SERIAL_DAYS) or values.are_years)
        return values.are_dates or said

    free = [column for column in evidence.unknown if not words.has(column.header, words.BOOKKEEPING)]
    dates = [column for column in free if is_a_date(column)]
    if dates and not evidence.filled("date") and not (evidence.having("day") and evidence.having("month")):
        # Of the day that a fish was tagged and the day that it came back, the row is about the later.
        best = max(
            dates,
            key=lambda c: (
                2 * len(evidence.of(c)) > len(evidence.rows),
                words.has(c.header, f"sample capture catch {AGAIN}"),
                not words.has(c.header, "survey end release"),
            ),
        )
        for empty in evidence.having("date"):
            if not empty.chosen:
                evidence.set_aside(empty, "It is empty.")
        evidence.read_as(best, "date", "Its values are dates.")
    for column in free if not evidence.having("date", "year", "season") else ():
        values = evidence.of(column)
        said = words.has(column.header, "year years yr")
        plain = len(values) >= LEAST and not words.has(column.header, words.ASIDE | words.NUMBERING)
        if values.are_years and (said or (plain and not words.has(column.header, TAG))):
            evidence.read_as(column, "year", "Its values are years.")
            return


def _guess_the_day_of_the_year(evidence: Evidence) -> None:
    dated = evidence.having("year") or evidence.choices.year
    for column in evidence.filled("", "day") if dated and not evidence.filled("date", "month") else ():
        values, found = evidence.of(column), set(words.loose_words(column.header))
        said = found & {"doy", "jday", "yday", "julian", "jdate", "jd", "j"} or {"day", "year"} <= found
        if said and values.are_counts and values.within(1, 366) and not column.chosen:
            evidence.read_as(column, "day_of_year", BY_HINT)
            return


def _guess_the_lake(evidence: Evidence) -> None:
    def names_lakes(column: Column) -> bool:
        values = evidence.of(column)
        known = values.share(lambda text: name_key(text) in evidence.lakes) >= MOST and not values.are_numbers
        return (values.are_waters or known) and not evidence.is_aside(column)

    def is_headed_so(column: Column) -> bool:
        wider = "lake waterbody reservoir pond pool river stream creek wetland water"
        plain = set(words.loose_words(column.header)) <= {*wider.split(), "name", "id", "code", "body", "no"}
        values = evidence.of(column)
        fine = not values.are_numbers or (words.has(column.header, "pool") and values.are_counts)
        return plain and fine and words.has(column.header, wider)

    lakes, sites = evidence.having("lake"), evidence.having("site")
    # Ponds may be numbered 1, 2, 3; a longer number is an agency's code.
    if _has_names(evidence, "lake") or any(evidence.of(column).usual < 1000 for column in lakes):
        return
    if lakes:
        found = [column for column in evidence.unknown + sites if names_lakes(column)]
        for coded in lakes if found else ():
            evidence.read_as(coded, "county", "It holds the lake's code, and another column its name.")
    else:
        # A lake's code tells lakes of one name apart, but is the name where there is no other.
        codes = [column for column in evidence.filled("county") if is_headed_so(column) and not column.chosen]
        others = [*sites, *evidence.unknown]
        named = sorted(filter(names_lakes, others), key=lambda column: not is_headed_so(column))
        found = [*named, *filter(is_headed_so, others + codes * (not sites))]
    if found and found[0] not in sites[:1]:
        evidence.read_as(found[0], "lake", "Its values name waters." * names_lakes(found[0]) or BY_HINT)
    elif found:
        evidence.read_as(found[0], "lake")
