"""What a workbook's number formats, epoch, drawings and escapes mean for its cells."""

import datetime
import re
import zipfile

import openpyxl
import pytest
import xlwt
from odf import table, text
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from carpdesk.importing import formats
from carpdesk.importing.formats import _xlsx, limits
from tests.importing.support import imported, imported_case, write_workbook

DAY = "yyyy-mm-dd"


@pytest.fixture
def case():
    return imported_case


def test_case_22_a_cv_shown_as_a_percentage(case):
    assert case("22").rows("biomass", "biomass_kg_ha", "sd_kg_ha")[0] == (200, 30)


@pytest.mark.parametrize(("number", "date"), [("23a", "2019"), ("23b", "2019-04-10")])
def test_case_23_days_from_1904(case, number, date):
    assert case(number).rows("harvest", "date") == ["2019-04-09", date, "2019-04-11", "2019-04-12"]


@pytest.mark.parametrize("number", ["24a", "24b"])
def test_case_24_a_soak_of_over_a_day(case, number):
    assert case(number).rows("samples", "effort") == [22, 25.5]


@pytest.mark.parametrize(("number", "cell"), [("25", "E3"), ("26a", "C3")])
def test_cases_25_and_26a_one_bad_cell_is_listed_and_the_rows_are_read(case, capfd, number, cell):
    """26a was saved with 32767-12-31 in place of the 20190410 that was typed, so no date can be had."""
    done = case(number)
    assert (done.rows("harvest", "weight_kg"), list(done.remarks)) == ([1000, 1100, 1200, 1300], [cell])
    assert not capfd.readouterr().err


@pytest.mark.parametrize("number", ["26b", "27"])
def test_cases_26b_and_27_nothing_joins_the_name_of_a_lake(case, number):
    done = case(number)
    assert done.rows("harvest", "lake") == ["Blue Lake"] * 4
    assert not any("_x000D_" in note for note in done.rows("harvest", "notes"))


@pytest.fixture(params=["xlsx", "sparse xlsx", "xls"])
def formatted(request, tmp_path):
    """Imports rows in which a cell may be (value, number format), through each of the three readers."""

    def run(rows, *, from_1904=False):
        path = tmp_path / f"book.{request.param.split()[-1]}"
        book = xlwt.Workbook() if request.param == "xls" else openpyxl.Workbook()
        sheet = book.add_sheet("A") if request.param == "xls" else book.active
        if from_1904:
            book.dates_1904, book.epoch = True, CALENDAR_MAC_1904
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                value, code = cell if isinstance(cell, tuple) else (cell, "General")
                if request.param == "xls":
                    sheet.write(r, c, value, xlwt.easyxf(num_format_str=code))
                else:
                    sheet.cell(r + 1, c + 1, value).number_format = code
        if request.param == "sparse xlsx":
            sheet["ZZ5000"] = "x"
        book.save(path)
        return imported(path, lake="Blue", species="carp")

    return run


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *((heading, (0.15, "0%")) for heading in ("CV (%)", "%CV", "RSE (%)", "CV")),
        ("CV (%)", (0.15, "0.0%;[Red]-0.0%")),
        ("CV (%)", (15, '0"%"')),
        ("CV (%)", (15, r"0\%")),
        ("CV (%)", 15),
        ("CV (%)", "15%"),
        ("CV", "15%"),
    ],
)
def test_fifteen_percent_however_it_is_written(formatted, heading, cell):
    done = formatted([["Year", "Biomass (kg/ha)", heading], [2019, 200, cell]])
    assert done.rows("biomass", "sd_kg_ha") == [30]


@pytest.mark.parametrize("from_1904", [False, True])
def test_what_is_typed_into_a_date_cell(formatted, from_1904):
    april_10 = (datetime.date(2019, 4, 10) - datetime.date(1904, 1, 1)).days + 1462 * (not from_1904)
    dates = [(april_10, DAY), april_10, (2019, DAY), (20190410, DAY), (-985121012345678, DAY)]
    done = formatted([["Date", "Weight (kg)"], *([date, 43565] for date in dates)], from_1904=from_1904)
    assert done.rows("harvest", "date") == ["2019-04-10", "2019-04-10", "2019", "2019-04-10", ""]
    assert (done.rows("harvest", "weight_kg"), list(done.remarks)) == ([43565] * 5, ["A6"])


@pytest.mark.parametrize("code", ["h:mm", "[h]:mm", "hh:mm:ss", "h:mm AM/PM"])
@pytest.mark.parametrize("from_1904", [False, True])
def test_soaks_of_any_length(formatted, code, from_1904):
    hours = [22, 24, 25.5, 71.25]
    rows = (["2019-05-01", f"N{run}", (soak / 24, code), 500] for run, soak in enumerate(hours))
    done = formatted([["Date", "Run", "Soak time (h)", "Length (mm)"], *rows], from_1904=from_1904)
    assert done.rows("samples", "effort") == hours


def rewritten(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part].decode())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def ods_value(tmp_path, shown="", **attributes):
    cell = table.TableCell(**attributes)
    cell.addElement(text.P(text=shown))
    return write_workbook(
        tmp_path / "book.ods", {"A": [["Year", "Biomass (kg/ha)", "CV (%)"], [2019, 200, cell]]}
    )


def test_a_percentage_in_ods(tmp_path):
    path = ods_value(tmp_path, "15%", valuetype="percentage", value=0.15)
    assert imported(path, lake="Blue", species="carp").rows("biomass", "sd_kg_ha") == [30]


@pytest.mark.parametrize(
    ("attributes", "cell"),
    [
        # By NumPy: datetime64("1899-12-30") + 20190410 days.
        ({"valuetype": "date", "datevalue": "57179-06-18"}, 20190410),
        ({"valuetype": "date", "datevalue": "-0005-01-01"}, "shown"),
        ({"valuetype": "time", "timevalue": "P1DT1H30M"}, datetime.timedelta(hours=25.5)),
    ],
)
def test_odd_dates_and_times_in_ods(tmp_path, attributes, cell):
    assert formats.read_file(ods_value(tmp_path, "shown", **attributes)).sheets[0].rows[1][2] == cell


def test_a_table_inside_a_drawing_is_no_part_of_an_ods_sheet(tmp_path):
    drawing = (
        "<draw:frame><table:table><table:table-row><table:table-cell><text:p>ask</text:p>"
        "</table:table-cell></table:table-row></table:table></draw:frame>"
    )
    path = write_workbook(tmp_path / "book.ods", {"A": [["Blue", 5]]})
    rewritten(path, "content.xml", lambda xml: xml.replace("Blue</text:p>", f"Blue</text:p>{drawing}"))
    assert [sheet.rows for sheet in formats.read_file(path).sheets] == [[("Blue", 5)]]


def test_both_xlsx_readers_undo_the_same_escapes(tmp_path):
    row = ["a_x000D_\nb", "a_x0009_b", "x_000D_"]
    dense = write_workbook(tmp_path / "dense.xlsx", {"A": [row]})
    sparse = write_workbook(tmp_path / "sparse.xlsx", {"A": [row, *[[]] * 5000, [*[None] * 480, "x"]]})
    for path in (dense, sparse):
        assert formats.read_file(path).sheets[0].rows[0] == ("a\r\nb", "a\tb", "x_000D_")


class PanicException(BaseException):
    """As pyo3 raises."""


@pytest.mark.parametrize("rows_first", [None, 0, 2])
def test_where_calamine_panics_the_other_reader_carries_on(tmp_path, monkeypatch, rows_first):
    rows = [("Year", "Carp (kg)"), (2018, 5), (2019, 6), (2020, 7)]

    class Failing:
        start = (0, 0)

        def iter_rows(self):
            yield from rows[:rows_first]
            raise PanicException

        @staticmethod
        def from_filelike(file):
            raise PanicException

    monkeypatch.setattr(_xlsx, "CalamineWorkbook", Failing)
    if rows_first is not None:
        monkeypatch.setattr(_xlsx, "_load", lambda *arguments: {"A": Failing()})
    sheet = formats.read_file(write_workbook(tmp_path / "book.xlsx", {"A": rows})).sheets[0]
    assert (sheet.rows, sheet.numbers) == (rows, [1, 2, 3, 4])


@pytest.mark.parametrize("empty", ['<c r="A{0}" s="0"/>', '<c r="A{0}" s="0"></c>'])
def test_formatted_empty_rows_count_towards_no_limit(tmp_path, monkeypatch, empty):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    monkeypatch.setattr(limits, "MAX_CELLS", 1000)
    path = write_workbook(tmp_path / "book.xlsx", {"A": [["Lake", "Year", "Carp (kg)"], ["Blue", 2019, 5]]})
    padding = "".join(f'<row r="{n}">{empty.format(n)}</row>' for n in range(3, 5000))
    rewritten(path, "xl/worksheets/sheet1.xml", lambda xml: re.sub("(?=</sheetData>)", padding, xml))
    assert imported(path).rows("harvest", "weight_kg") == [5]
    assert imported("Lake,Year,Carp (kg)\nBlue,2019,5\n" + ",,\r\n" * 5000).rows("harvest", "weight_kg") == [
        5
    ]
