"""What follows for the other columns where each row is one measured fish."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise, product

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.roles import ASIDE, COUNTS, LENGTHS, STATISTICS, WHEN
from carpdesk.importing.evidence import tags, words
from carpdesk.importing.evidence.table import LEAST, Evidence
from carpdesk.importing.evidence.values import HEAVIEST_FISH_KG, MOST
from carpdesk.importing.reading.mark_words import says_none

_SAMPLE = ("lake", "site", *WHEN, "gear", "run")


def counts(evidence: Evidence) -> Iterator[Column]:
    """Beside the measures of one fish, a count is mostly 1."""
    for column in evidence.open_to_doubt(*COUNTS) if evidence.having(*LENGTHS, "tag") else ():
        heading, values = column.heading, evidence.of(column)
        of_a_class = heading.species or heading.year or heading.length or heading.age is not None
        several = sum(number > 1 for number in values.figures) >= max(LEAST, len(values) / 2)
        if not several or of_a_class or heading.unit or heading.apart:
            continue
        if evidence.filled(*LENGTHS) and _stands_on_stretches(evidence, column):
            # Beside a mere year, or under a bare "n", it is as likely the size of the whole stock.
            of_a_sample = evidence.having("date", "day", "run") and len(column.header) > 1
            if of_a_sample and not words.has(column.header, "abundance estimate est"):
                yield column.read_as("sample_total", "It repeats the total of the sample beside each fish.")
            else:
                yield column.denied(f"It repeats one total beside many fish ({values.examples}).")
        elif why := _why_no_count(evidence, column):
            yield column.denied(f"{why} ({values.examples}).")


def _stands_on_stretches(evidence: Evidence, column: Column) -> bool:
    """Whether each count is repeated down a stretch of fish: that many, or more than a few."""
    rows = zip(evidence.keys(*_SAMPLE, "species"), evidence.of(column).texts, strict=True)
    counted = groupby(row for row in rows if row[1] not in ("", "0", "1"))
    stretches = [(text, len(list(run))) for (_, text), run in counted]
    exact = sum(size for text, size in stretches if text == str(size))
    long = sum(size for _, size in stretches if size > LEAST)
    return max(exact, long) >= MOST * sum(size for _, size in stretches)


def _why_no_count(evidence: Evidence, column: Column) -> str:
    values = evidence.of(column)
    numbers = sorted(set(values.figures))
    close = sum(after - before == 1 for before, after in pairwise(numbers))
    if len(numbers) > max(9, MOST * len(values)) and close > MOST * len(numbers):
        return "It numbers the fish"
    for tag in filter(lambda tag: tag.fit("tags"), map(evidence.of, evidence.having("tag"))):
        tagged = [(number or 0) > 1 for number, text in zip(values.numbers, tag.texts, strict=True) if text]
        if sum(tagged) >= max(LEAST, MOST * len(tagged)):
            return "A row with a tag is one fish, not so many"
    sizes = [*product(evidence.filled(*LENGTHS), [column]), *product([column], evidence.having("weight_kg"))]
    return "It holds the sizes of the fish" if any(evidence.is_weight_at(*pair) for pair in sizes) else ""


def weights(evidence: Evidence) -> Iterator[Column]:
    """Single fish weigh pounds, not tons: either such a weight is the stock's, or the rows are hauls."""
    columns = evidence.filled("weight_kg", "harvest") + [
        c for c in evidence.filled("catch") if c.heading.unit
    ]
    kilos = {column: kg for column in columns if (kg := evidence.usual_kg(column))}
    lengths, lightest = evidence.having(*LENGTHS), min(kilos.values(), default=0)
    if lightest < HEAVIEST_FISH_KG and evidence.having(*LENGTHS, "tag", "age", "clip"):
        for column in evidence.open_to_doubt("weight_kg", "harvest"):
            if kilos.get(column, 0) > 10 * HEAVIEST_FISH_KG:
                yield column.denied(
                    f"Its weights ({evidence.of(column).examples}) are too great for one fish."
                )
    fish = max((evidence.of(column).usual for column in evidence.filled("count", "caught")), default=1) or 1
    if lightest / fish < 2 * HEAVIEST_FISH_KG or evidence.choices.table or evidence.kind != "fish":
        return
    # With tags too, or weights that follow the lengths, they are fish after all, and the unit is wrong.
    if not any(evidence.having("tag") or evidence.is_weight_at(length, columns[0]) for length in lengths):
        why = f'The weights under "{columns[0].header}" are too great for single fish.'
        yield from (c.denied(why) for c in evidence.open_to_doubt(*LENGTHS, "age", "clip", "tag", "recap"))


def efforts(evidence: Evidence) -> Iterator[Column]:
    single = (
        evidence.having(*LENGTHS, "weight_kg") and evidence.having(*WHEN) and not evidence.filled(*COUNTS)
    )
    for column in evidence.open_to_doubt("effort") if single and evidence.kind == "fish" else ():
        groups = [group for group in evidence.grouped(column, *_SAMPLE) if len(group) > 4]
        varies = sum(len(set(group)) for group in groups) > MOST * sum(map(len, groups))
        if varies and len(evidence.of(column)) > MOST * len(evidence.rows):
            yield column.denied("It changes from fish to fish, as the effort of a run does not.")


def by_the_cube(evidence: Evidence) -> Iterator[Column]:
    """A column that grows as the cube of another is a weight, and the other a length."""

    def free(base: str) -> list[Column]:
        # Beside a column that already makes it a fish sheet, only a unit in the heading is proof enough.
        bases = (base,) if evidence.kind == "fish" or evidence.choices.columns else (base, None)
        fitting = (c for c in evidence.unknown[:30] if (c.heading.unit and c.heading.unit.base) in bases)
        return [
            c for c in fitting if evidence.of(c).are_numbers and not words.has(c.header, ASIDE | STATISTICS)
        ]

    lengths, weighed = evidence.filled(*LENGTHS), evidence.filled("weight_kg", "harvest")
    heavy = any((evidence.usual_kg(column) or 0) > 2 * HEAVIEST_FISH_KG for column in weighed)
    if (lengths and weighed) or heavy or evidence.kind not in ("", "fish", "harvest"):
        return
    for length, weight in product(lengths or free("mm"), weighed or free("kg")):
        if evidence.is_weight_at(length, weight):
            why = f'"{weight.header}" grows as the cube of "{length.header}", as weight does with length.'
            found = ((length, "length_mm"), (weight, "weight_kg"))
            yield from (c.read_as(it, why, unit=c.heading.unit) for c, it in found if not c.heading.concept)
            return


def marked(evidence: Evidence) -> Iterator[Column]:
    """Yes under "Marked" is a mark given, unless it goes with tags seen before, or no first day has it."""
    numbered = any(evidence.of(tag).fit("tags") for tag in evidence.having("tag"))
    open_ = evidence.open_to_doubt("newly_marked", "tag") if evidence.kind == "fish" else []
    for column in (c for c in (*open_, *evidence.unknown * numbered) if evidence.of(c).are_flags):
        days, texts = evidence.keys(*WHEN), evidence.of(column).texts
        said = {day for day, text in zip(days, texts, strict=True) if text and not says_none(text)}
        if evidence.lacks("recap") and numbered and tags.flags_recaptures(evidence, column):
            yield column.read_as("recap", "It says yes where a tag has been seen before.")
        elif numbered and column in open_:
            yield column.set_aside("The tag numbers say which fish were marked.")
        elif evidence.lacks("recap") and not numbered and said and days[0] not in said:
            yield column.read_as("recap", "No fish of the first day has it, so it is a mark that was found.")
        elif not numbered and not evidence.filled("clip"):
            yield column.read_as("clip", "It says whether a fish was marked, and gives no numbers.")
        else:
            continue
        return


def tag_colours(evidence: Evidence) -> Iterator[Column]:
    """Yellow 101 and green 101 are two fish. A clash or two among true recaptures is likelier a slip."""
    named = [column for column in evidence.unknown if words.mentions(column.header, "tag_colour")]
    for tag, column in product(evidence.filled("tag")[:1], named[:1]):
        codes = tags.codes_in(evidence, tag)
        colours: dict[str, set[str]] = defaultdict(set)
        for code, cell in zip(codes, evidence.block.cells(column.index), strict=False):
            colours[code] |= set(str(cell).strip().casefold()[:1]) if code else set()
        repeated = sum(count > 1 for code, count in Counter(codes).items() if code)
        if sum(len(found) > 1 for found in colours.values()) > max(2, repeated / 2):
            yield column.read_as("tag_colour", "One number in two colours is two fish.")
