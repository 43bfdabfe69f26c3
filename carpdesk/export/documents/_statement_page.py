"""The statement for the contractor. It has none of the agency's odds, costs or warnings."""

from carpdesk.contracts.costs import money
from carpdesk.contracts.statement import Statement
from carpdesk.export.documents.document import Block, Grid, Heading, Pairs, Paragraph, Part, Signatures
from carpdesk.export.documents.quota_blocks import letterhead_of
from carpdesk.project.dates import in_words
from carpdesk.project.units import MASS, WHOLE, Units, amount
from carpdesk.reports.report import Report


def statement_parts(report: Report, statement: Statement, units: Units) -> list[Part]:
    contract, terms, lines = statement.contract, statement.contract.terms, statement.lines
    dated = ("Closed on", statement.closed_on) if statement.closed_on else ("Hauls up to", statement.as_of)
    particulars = [
        ("Lake", contract.quota.lake or ""),
        ("Contractor", terms.contractor),
        ("Contract number", terms.number),
        (dated[0], in_words(dated[1])),
    ]
    note = "A negative amount is owed by the contractor, or has been paid." * any(
        item.amount < 0 for item in lines
    )
    note += " The bid is not included." * bool(terms.bid)
    blocks: list[Block] = [
        *letterhead_of(terms.agency),
        Heading(statement.title, 0),
        Pairs(particulars, across=2),
        Paragraph(statement.outcome, "answer"),
        Paragraph(statement.work),
        Grid(
            ["Item", "How it is reached", "Amount"],
            [[item.label, item.working, money(item.amount)] for item in lines],
            title="The sum",
            note=note.strip(),
            numeric=[2],
            bold_rows=[len(statement.items), -1],
        ),
        _hauls(statement) if statement.entries else Paragraph("No haul is on record."),
        Heading("Next"),
        Paragraph(statement.next_duty),
        Signatures(["For the agency"]),
        *[Paragraph(contract.quota.about_data, "quiet")] * bool(contract.quota.about_data),
    ]
    return [
        Part(
            blocks, one_page=True, units=contract.units, footer=f"Contract {terms.number}: {statement.title}"
        )
    ]


def _hauls(statement: Statement) -> Grid:
    contract, entries = statement.contract, statement.entries
    weight = f"Weight ({MASS.unit(contract.units)})"
    columns = {"Date": [in_words(entry.haul.day) for entry in entries]}
    if contract.partners:
        columns["Species"] = [entry.species for entry in entries]
    if contract.hauls and any(entry.haul.count != 1 for entry in entries):
        columns["Hauls"] = [str(entry.haul.count) for entry in entries]
    if any(entry.remark for entry in entries):
        columns["Remark"] = [entry.remark for entry in entries]
    columns[weight] = [amount(entry.haul.weight_kg, MASS, WHOLE, bare=True) for entry in entries]
    numeric = [at for at, name in enumerate(columns) if name in ("Hauls", weight)]
    return Grid(list(columns), list(zip(*columns.values(), strict=True)), title="The hauls", numeric=numeric)
