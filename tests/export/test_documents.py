"""One document, as PDF, in Word and on a worksheet."""

import json
import re
import zipfile
from dataclasses import replace

import docx
import openpyxl
import pytest
from pypdf import PdfReader

from carpdesk.errors import Cancelled
from carpdesk.export import _pages, pdf
from carpdesk.export.documents.document import (
    Document,
    Grid,
    Heading,
    Headlines,
    Notice,
    Pairs,
    Paragraph,
    Part,
    Signatures,
)
from carpdesk.export.files import write_report
from carpdesk.export.paper.pdf_file import write_document
from carpdesk.export.paper.word import write_word
from carpdesk.export.text import as_console_text, as_json
from carpdesk.export.workbooks import cells
from carpdesk.export.workbooks._workbook import add_stacked_tables
from carpdesk.export.workbooks._worksheet import add_parts
from carpdesk.export.workbooks.data_tables import write_data_workbook
from carpdesk.findings import Verdict
from carpdesk.project.hints import hint
from carpdesk.project.units import DENSITY, MASS, amount
from carpdesk.reports.figures import BIOMASS_AXIS, YEAR_AXIS, Figure, Line
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.settings import BaseSettings
from tests.helpers import project_with

AWKWARD = "=1+1 <b>R&D</b> {PAGE} &P"
FIGURE = Figure("f", "Biomass by year", YEAR_AXIS, BIOMASS_AXIS, [Line([2020, 2021], [1, 2], "Line")])
HAULS = Table(
    "hauls",
    "Hauls",
    [Column("name", "Haul"), Column("weight_kg", "Weight", MASS, style="count")],
    [{"name": f"haul{at:03}", "weight_kg": 453.59237} for at in range(120)],
)
REPORT = Report(
    analysis="a",
    title="Result",
    lake="Blue",
    summary="The answer.",
    settings=BaseSettings(),
    verdict=Verdict("survey", "Survey first", f"It may hold {amount(112.085, DENSITY)}."),
    warnings=[f"A doubt{hint('--set r=1')}."],
    tables=[HAULS],
    figures=[FIGURE],
    methods=[Method("How", "Like so.", ("Someone 2012",))],
)


def pdf_pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def text_of(path):
    if path.suffix == ".pdf":
        return " ".join(pdf_pages(path))
    if path.suffix == ".docx":
        paragraphs = docx.Document(path).element.body.xpath(".//w:p")
        return " ".join(" ".join("".join(p.xpath(".//w:t/text()")) for p in paragraphs).split())
    values = (value for sheet in openpyxl.load_workbook(path) for row in sheet.values for value in row)
    return " ".join(" ".join(str(value) for value in values if value is not None).split())


def write(parts, path):
    if path.suffix == ".xlsx":
        book = cells.new_workbook()
        add_parts(book, "Sheet", parts, "us")
        cells.save(book, path)
    else:
        (write_word if path.suffix == ".docx" else write_document)(Document("T", parts), path, "us", "letter")
    return path


@pytest.mark.parametrize("suffix", [".pdf", ".docx", ".xlsx"])
def test_the_verdict_follows_the_title_in_every_file(qapp, tmp_path, suffix):
    write_report(REPORT, path := tmp_path / f"r{suffix}", "us")
    text = text_of(path)
    assert text.startswith("Result: Blue Survey first It may hold 100 lb/acre. The answer.")
    assert "A doubt." in text and "haul119" in text and "Someone 2012" in text


def test_the_verdict_is_first_in_json_and_on_the_console():
    first, *_ = json.loads(as_json(REPORT)).items()
    assert first == (
        "verdict",
        {"status": "survey", "title": "Survey first", "text": "It may hold 112 kg/ha."},
    )
    assert json.loads(as_json(replace(REPORT, verdict=None)))["verdict"] is None
    assert as_console_text(REPORT, "us").split("\n\n")[1] == "Survey first. It may hold 100 lb/acre."


@pytest.mark.parametrize("suffix", [".pdf", ".docx", ".xlsx"])
def test_text_stays_text_in_every_kind_of_block(qapp, tmp_path, suffix):
    text = f"{AWKWARD}\uffff\x07\rend"
    blocks = [
        Heading(text),
        Paragraph(text, label=text),
        Paragraph(text, "bullet"),
        Notice(text, text),
        Headlines([(text, text, text)]),
        Pairs([(text, text)]),
        Grid([text], [[text]], title=text, note=text, numeric=[0]),
        Signatures([text], [text]),
    ]
    written = text_of(write([Part(blocks)], tmp_path / f"r{suffix}"))
    assert len(re.findall(re.escape(f"{AWKWARD}end".replace(" ", "")), written.replace(" ", ""))) == 17


def test_a_long_table_loses_no_row_and_repeats_its_headings(qapp, tmp_path):
    found = pdf_pages(write([Part([HAULS])], tmp_path / "r.pdf"))
    assert len(found) == 3
    assert all(page.startswith("Hauls Haul Weight (lb)") for page in found)
    assert [page[-11:] for page in found] == [f"page {number} of 3" for number in (1, 2, 3)]
    assert re.findall(r"haul\d+", " ".join(found)) == HAULS.column("name")


@pytest.mark.parametrize("lines", range(44, 52))
def test_a_heading_is_never_left_at_the_foot_of_a_page(qapp, tmp_path, lines):
    blocks = [*[Paragraph("filler")] * lines, Heading("Terms"), Pairs([("Bid", "none")])]
    assert any("Terms Bid" in page for page in pdf_pages(write([Part(blocks)], tmp_path / "r.pdf")))


@pytest.mark.parametrize(("lines", "count"), [(3, 2), (60, 2), (120, 4)])
def test_a_page_shrinks_while_it_is_readable_and_then_runs_on(qapp, tmp_path, lines, count):
    sheet = Part([Paragraph(f"clause{at}") for at in range(lines)], one_page=True, footer="Contract 7")
    found = pdf_pages(write([sheet, Part([Paragraph("memo")])], tmp_path / "r.pdf"))
    assert len(found) == count
    assert len(re.findall(r"clause\d", " ".join(found[:-1]))) == lines
    assert "Contract 7" in found[0] and found[-1].startswith("memo T")


def test_one_paragraph_longer_than_a_page_is_cut_between_lines(qapp, tmp_path):
    words = [f"w{at}" for at in range(2500)]
    found = pdf_pages(write([Part([Paragraph(" ".join(words))])], tmp_path / "r.pdf"))
    assert len(found) > 1
    assert set(re.findall(r"w\d+", " ".join(found))) == set(words)


def test_a_very_wide_table_comes_in_two_halves_that_both_name_their_rows(tmp_path):
    columns = [Column("lake", "Lake"), *(Column(f"c{at}", f"C{at}", style="count") for at in range(16))]
    wide = Table("wide", "Wide", columns, [{"lake": "Blue"} | {f"c{at}": at for at in range(16)}])
    write_report(replace(REPORT, verdict=None, figures=[], tables=[wide]), tmp_path / "r.docx", "us")
    halves = [
        [cell.text for cell in table.rows[1].cells] for table in docx.Document(tmp_path / "r.docx").tables
    ]
    assert [half[0] for half in halves] == ["Blue", "Blue"]
    assert [text for half in halves for text in half[1:]] == [str(at) for at in range(16)]


def test_word_gets_real_headings_captions_and_tables(qapp, tmp_path):
    write_report(REPORT, tmp_path / "r.docx", "us", "a4")
    file = docx.Document(tmp_path / "r.docx")
    styled = [(p.style.name, "".join(p._p.xpath(".//w:t/text()"))) for p in file.paragraphs]
    assert styled[0] == ("Title", "Result: Blue")
    assert {("Heading 1", "Methods"), ("Heading 2", "Sources")} <= set(styled)
    assert [text for style, text in styled if style == "Caption"] == [
        "Figure 1. Biomass by year",
        "Table 1. Hauls",
    ]
    assert [field.split()[:2] for field in file.element.xpath("//w:fldSimple/@w:instr")] == [
        ["SEQ", "Figure"],
        ["SEQ", "Table"],
    ]
    rows = file.tables[-1].rows
    assert [[cell.text for cell in row.cells] for row in rows[:2]] == [
        ["Haul", "Weight (lb)"],
        ["haul000", "1,000"],
    ]
    assert rows[0]._tr.xpath("w:trPr/w:tblHeader")
    assert round(file.sections[0].page_width.mm) == 210
    assert file.inline_shapes[0]._inline.docPr.get("descr") == "Biomass by year"


def test_a_part_keeps_its_own_units_page_and_footer_in_word(tmp_path):
    weight = Paragraph(amount(1000, MASS))
    parts = [Part([weight], one_page=True, units="metric", footer="Contract 7"), Part([weight])]
    file = docx.Document(write(parts, tmp_path / "r.docx"))
    assert [p.text for p in file.paragraphs if p.text] == ["1,000 kg", "2,200 lb"]
    assert [section.footer.paragraphs[0].text.split("\t")[0] for section in file.sections] == [
        "Contract 7",
        "T",
    ]


@pytest.mark.parametrize(("lines", "smaller"), [(20, False), (50, True), (200, False)])
def test_word_sets_a_sheet_in_smaller_type_only_if_that_saves_a_page(tmp_path, lines, smaller):
    # A letter page holds 43 lines of 10 points with their spacing.
    file = docx.Document(write([Part([Paragraph("clause")] * lines, one_page=True)], tmp_path / "r.docx"))
    size = file.paragraphs[0].runs[-1].font.size
    assert (size is not None and 7.5 <= size.pt < 10) == smaller


def test_stacked_tables_are_all_kept_and_print_only_as_far_as_a_page():
    def table(count):
        return Table("t", f"Of {count}", HAULS.columns, [HAULS.rows[0]] * count)

    book = cells.new_workbook()
    add_stacked_tables(book, "Details", [table(30), table(30), table(900)], "us")
    (sheet,) = book.worksheets
    firsts = [row[0] for row in sheet.values]
    # A title, the headings, 30 rows and a gap; then the line that says that the rest does not print.
    assert "not printed" in firsts[33] and sheet.print_area.endswith("$34")
    assert firsts.count(firsts[2]) == 960


def test_a_grids_figures_are_numbers_on_a_worksheet(tmp_path):
    grid = Grid([], [["2027", "007", "12,500", "$1,200.50", "80%", "89.2 lb/acre"]], numeric=[2, 3, 4, 5])
    sheet = openpyxl.load_workbook(write([Part([grid], one_page=True)], tmp_path / "r.xlsx")).active
    assert [(cell.value, cell.number_format) for cell in sheet[1] if cell.value is not None] == [
        (2027, "0"),
        ("007", "General"),
        (12500, "#,##0"),
        (1200.5, '"$"#,##0.00'),
        (0.8, "#,##0%"),
        (89.2, '#,##0.0" lb/acre"'),
    ]
    assert sheet.page_setup.fitToHeight == 1


def test_a_formula_keeps_a_saved_value(tmp_path):
    book = cells.new_workbook()
    sheet = cells.add_sheet(book, "Log")
    cells.put_formula(sheet, 1, 1, '=IF(B2<1,5,"x")', 5, number_format="0")
    cells.put_formula(sheet, 1, 2, '="a"&"<b"', "a<b")
    cells.save(book, tmp_path / "r.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "r.xlsx", data_only=True).active.values) == [(5, "a<b")]
    assert openpyxl.load_workbook(tmp_path / "r.xlsx").active["A1"].value == '=IF(B2<1,5,"x")'


def test_every_sheet_fits_the_papers_width_and_names_its_lake(qapp, tmp_path):
    write_report(replace(REPORT, lake="R&D Pond"), tmp_path / "r.xlsx", "us")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book)
    # LibreOffice does not shrink a print area of one column.
    assert book["Summary"].print_area.startswith("'Summary'!$A$1:$B$")
    with zipfile.ZipFile(tmp_path / "r.xlsx") as parts:
        assert "Result: R&amp;&amp;D Pond" in parts.read("xl/worksheets/sheet2.xml").decode()


def test_the_data_workbook_shows_three_digits_and_keeps_them_all(tmp_path):
    biomass = [{"lake": "A", "biomass_kg_ha": value} for value in (300, 250, 200, 0.5)]
    with project_with(biomass=biomass, fish=[{"lake": "A", "weight_kg": 2.5}]) as project:
        write_data_workbook(project.snapshot(), tmp_path / "d.xlsx", "us")
    book = openpyxl.load_workbook(tmp_path / "d.xlsx")
    column = book["Biomass"]["D"][1:]
    assert [cell.number_format for cell in column] == ["#,##0", "#,##0", "#,##0", "#,##0.00"]
    assert column[0].value == pytest.approx(300 / 1.120851156, rel=1e-9)
    assert [cell.number_format for cell in book["Fish"][2] if isinstance(cell.value, float)] == ["#,##0.00"]


@pytest.mark.parametrize("suffix", [".pdf", ".docx"])
def test_cancelling_leaves_the_old_file(qapp, tmp_path, suffix):
    def cancel(done, message):
        if done > 0.5:
            raise Cancelled

    (path := tmp_path / f"r{suffix}").write_text("old")
    with pytest.raises(Cancelled):
        write_report(REPORT, path, "us", progress=cancel)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_script_can_still_lay_out_html_of_its_own(qapp, tmp_path):
    section = _pages.Section(["<h1>Mine</h1>", *pdf.report_blocks(replace(REPORT, verdict=None), "us")])
    _pages.write_pdf([section], tmp_path / "r.pdf", "T", "us")
    text = text_of(tmp_path / "r.pdf")
    assert text.startswith("Mine The answer.") and "haul119 1,000" in text
