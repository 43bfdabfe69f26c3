import datetime
import zipfile

import openpyxl
import pytest
from pypdf import PdfReader

from carpdesk.analyses import catalogue
from carpdesk.cli import main
from carpdesk.contracts import store
from carpdesk.contracts.terms import Terms
from carpdesk.errors import UserError
from carpdesk.export.files import write_report
from carpdesk.lakes.plans.options import Settings
from carpdesk.project.examples import open_example
from carpdesk.project.store import Project
from carpdesk.project.units import KG_PER_LB, render
from tests.helpers import project_with

GIVEN = {"basis": "given", "r": 0.268, "b0": 142, "confidence": "none", "underharvest": 0}
AWKWARD = "=HYPERLINK(\"x\") <b>[A]/B: 'long' name that runs on"


def values(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.iter_rows(values_only=True)]


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def lake_project(path=None, lake="Blue"):
    biomass = [{"lake": lake, "species": "common carp", "date": "2018-07-01", "biomass_kg_ha": 300}]
    return project_with(path, lakes=[{"lake": lake, "area_ha": 100}], biomass=biomass)


def sign(project, settings, **terms):
    store.save_contract(project, store.draw_up(project.snapshot(), settings, Terms(**terms), "us"))


def test_the_workbook_has_the_check_value_as_numbers_on_one_page(clear_lake, tmp_path):
    write_report(catalogue.run("quota", clear_lake, GIVEN), tmp_path / "q.xlsx", "us", "a4")
    book = openpyxl.load_workbook(tmp_path / "q.xlsx")
    assert book.sheetnames == ["Quota sheet", "Haul log", "Plots", "Details", "Inputs", "Notes", "Settings"]
    sheet = book.worksheets[0]
    # 143,909 lb is 65,276 kg; 86% is taken in spring.
    assert [2012, 123_762, 20_147, 143_909, 56_137, 9139, 65_276] in values(sheet)
    assert (
        sheet.sheet_properties.pageSetUpPr.fitToPage,
        sheet.page_setup.fitToHeight,
        sheet.page_setup.paperSize,
    ) == (True, 1, 9)
    assert "xl/media/image1.png" in zipfile.ZipFile(tmp_path / "q.xlsx").namelist()
    assert ["Contract length", 3, "years", "years"] in values(book["Settings"])


@pytest.mark.parametrize(("paper", "width"), [("letter", 612), ("a4", 595)])
def test_the_longest_contract_and_its_memo_print_on_a_page_each(tmp_path, paper, width):
    with lake_project() as project:
        sign(
            project,
            Settings(years=20, runs=200),
            other_terms="Release game fish at once. " * 40,
            bid=1,
            penalty=1,
        )
        write_report(
            catalogue.run("contract", project.snapshot(), {"document": "both"}),
            tmp_path / "c.pdf",
            "us",
            paper,
        )
    contract, memo = PdfReader(tmp_path / "c.pdf").pages
    assert round(contract.mediabox.width) == width
    assert "For the contractor" in " ".join(contract.extract_text().split())
    assert "Approved by" in " ".join(memo.extract_text().split())


@pytest.mark.parametrize("analysis", ["quota", "contract", "settlement", "all-quotas", "assessment"])
def test_the_users_text_stays_text(tmp_path, analysis):
    with lake_project(lake=AWKWARD) as project:
        sign(project, Settings(runs=200), contractor="=1+1", agency="@SUM(A1)", other_terms='<img src="x">')
        report = catalogue.run(
            analysis, project.snapshot(), {"parts": "quota"} if analysis == "assessment" else {}
        )
    write_report(report, tmp_path / "r.xlsx", "us")
    write_report(report, tmp_path / "r.pdf", "us")
    cells = [
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx")
        for row in sheet.iter_rows()
        for cell in row
    ]
    assert all(cell.value.startswith(("=SUM", "=MAX")) for cell in cells if cell.data_type == "f")
    assert any(AWKWARD in str(cell.value) for cell in cells)
    assert "<b>[A]/B" in pdf_text(tmp_path / "r.pdf")


def test_the_workbook_of_all_lakes_opens_on_the_answer_with_the_sheets_next(tmp_path):
    with open_example("simulated-lakes") as project:
        report = catalogue.run("all-quotas", project.snapshot().select(None, "common carp"))
    write_report(report, tmp_path / "r.xlsx", "us")
    first, *rest = openpyxl.load_workbook(tmp_path / "r.xlsx").worksheets
    assert first["A1"].value == render(report.summary, "us")
    assert first["A3"].hyperlink.location == f"'{rest[0].title}'!A1"


def test_a_filled_haul_log_imports_straight_back(tmp_path):
    path, log_path = tmp_path / "p.carpdesk", tmp_path / "log.xlsx"
    with lake_project(path) as project:
        sign(project, Settings(runs=200), contractor="North Seine Co.")
        write_report(catalogue.run("contract", project.snapshot()), log_path, "metric")
    book = openpyxl.load_workbook(log_path)
    log = book["Haul log"]
    assert {rule.type for rule in log.data_validations.dataValidation} == {"date", "decimal"}
    log["A5"], log["D5"], log["A6"], log["D6"] = (
        datetime.date(2019, 4, 2),
        12_000,
        datetime.date(2019, 10, 9),
        500,
    )
    book.save(log_path)
    assert main(["import", str(path), str(log_path)]) == 0
    with Project.open(path) as project:
        data = project.snapshot()
    assert data.table("harvest")["contractor"].tolist() == ["North Seine Co."] * 2
    landed = catalogue.run("settlement", data).table("seasons").column("landed_kg")
    assert landed[:2] == pytest.approx([12_000 * KG_PER_LB, 500 * KG_PER_LB])


def test_the_assessment_has_every_part(clear_lake, tmp_path):
    report = catalogue.run("assessment", clear_lake)
    write_report(report, tmp_path / "a.pdf", "us")
    text = pdf_text(tmp_path / "a.pdf")
    wanted = (
        "Data used",
        "Abundance",
        "Checklist",
        "Where the lake stands",
        "Methods",
        "Colvin",
        "Seed: 1",
        "CarpDesk 0.",
    )
    assert [word for word in wanted if word not in text] == []
    assert {"harvest", "abundance", "fit", "grid", "quota"} <= set(
        report.table("findings").column("analysis")
    )


def test_a_sheet_with_no_area_says_so_and_writes_nothing(tmp_path):
    with Project.create() as project:
        report = catalogue.run("quota", project.snapshot(), GIVEN)
    with pytest.raises(UserError, match="area_ha"):
        write_report(report, tmp_path / "q.xlsx", "us")
    assert list(tmp_path.iterdir()) == []


def joint_contract(path):
    survey = {"lake": "Blue", "date": "2018-07-01", "biomass_kg_ha": 300}
    biomass = [survey | {"species": species} for species in ("common carp", "bigmouth buffalo")]
    with project_with(path, lakes=[{"lake": "Blue", "area_ha": 100}], biomass=biomass) as project:
        carp = project.snapshot().select("Blue", "common carp")
        drawn = store.draw_up(
            carp, Settings(runs=500), Terms(penalty=100), "us", also=["BMB"], resilience="low"
        )
        store.save_contract(project, drawn)
        return project.snapshot()


def test_what_goes_to_the_contractor_holds_terms_only(tmp_path):
    data = joint_contract(None)
    write_report(catalogue.run("contract", data, {"document": "contract"}), tmp_path / "c.xlsx", "us")
    write_report(catalogue.run("contract", data, {"document": "memo"}), tmp_path / "m.pdf", "us")
    book = openpyxl.load_workbook(tmp_path / "c.xlsx")
    assert book.sheetnames == ["Contract", "Haul log"]
    signed, memo = str(values(book["Contract"])).lower(), pdf_text(tmp_path / "m.pdf").lower()
    for word in ("chance", "futures", "warning", "projected", "80% range"):
        assert (word in signed, word in memo) == (False, True)
    assert "for the contractor" not in memo


def test_a_joint_haul_log_prints_on_a_page_has_saved_totals_and_imports_by_species(tmp_path):
    path, log_path = tmp_path / "p.carpdesk", tmp_path / "log.xlsx"
    report = catalogue.run("contract", joint_contract(path))
    write_report(report, log_path, "us")
    floor = round(report.detail.contract.required_kg / KG_PER_LB)
    saved = openpyxl.load_workbook(log_path, data_only=True)["Haul log"]
    assert [cell.value for cell in saved[6][7:11]] == ["2019 total", floor, 0, floor]
    assert (saved.print_area.split("$")[-1], saved.page_setup.fitToHeight) == ("34", 1)
    book = openpyxl.load_workbook(log_path)
    log = book["Haul log"]
    log["A5"], log["C5"], log["D5"] = datetime.date(2019, 4, 2), "bigmouth buffalo", 700
    book.save(log_path)
    assert main(["import", str(path), str(log_path)]) == 0
    with Project.open(path) as project:
        rows = catalogue.run("settlement", project.snapshot()).table("hauls").rows
    assert [(row["species"], round(row["weight_kg"] / KG_PER_LB)) for row in rows] == [
        ("bigmouth buffalo", 700)
    ]
