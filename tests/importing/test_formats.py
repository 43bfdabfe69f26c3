"""File formats, encodings, damage and size limits."""

import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlwt

from carpdesk.errors import UserError
from carpdesk.importing import formats
from carpdesk.importing.formats import limits
from tests.importing.support import imported, ods_cell, write_workbook

ROWS = [["Lake", "Year", "Carp (kg)"], ["Blue", 2019, 5]]


@pytest.mark.parametrize(
    ("lake", "encoding"),
    [
        *(
            ("Lac Léman", name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        ("Озеро Белое", "cp1251"),
    ],
)
def test_encodings(tmp_path, lake, encoding):
    path = tmp_path / "log.csv"
    path.write_bytes(f"Lake;Year;Carp (kg)\r\n{lake};2019;5,5\r\n".encode(encoding))
    done = imported(path)
    assert done.rows("harvest", "lake", "weight_kg") == [(lake, 5.5)]
    assert ("does not say its encoding" in done.text) == encoding.startswith("cp")


def test_one_stray_byte_does_not_spoil_utf8(tmp_path):
    path = tmp_path / "log.csv"
    path.write_bytes("Lake,Year,Carp (kg)\nLéman,2019,5\nZürich,2019,5\n".encode() + b"M\xf6hne,2019,5\n")
    assert imported(path).rows("harvest", "lake") == ["Léman", "Zürich", "Möhne"]


def test_content_not_the_name_says_the_format(tmp_path):
    (tmp_path / "text.xls").write_text("sep=|\nLake|Year|Carp (kg)\nBlue|2019|5\n")
    write_workbook(tmp_path / "book.xlsx", {"A": ROWS}).rename(tmp_path / "book.xlsm")
    for name in ("text.xls", "book.xlsm"):
        assert imported(tmp_path / name).rows("harvest", "weight_kg") == [5]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1", "not a spreadsheet"),
        (b"<html><table>", "web page"),
        (b'Lake,Year,Carp (kg)\n"Blue,2019,5\nStorm,2019,6\n', "line 2"),
        (b'Lake,Year,Carp (kg)\nBlue,2019,4\n",2019,5\n",2019,6\n', "line 3"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(tmp_path, content, words):
    (tmp_path / "bad.xlsx").write_bytes(content)
    with pytest.raises(UserError, match=words):
        imported(tmp_path / "bad.xlsx")


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, change(data) if name.endswith("sheet1.xml") else data)
    return path


def test_a_sheet_cut_short_is_refused(tmp_path):
    path = write_workbook(tmp_path / "cut.xlsx", {"A": ROWS + ROWS[1:] * 5})
    with pytest.raises(UserError, match="damaged"):
        formats.read_file(rewritten(path, lambda xml: xml[: xml.rindex(b"<row")]))


def test_cell_names_are_right_below_and_beside_empty_space(tmp_path):
    rows = [[], [], *([None, None, *row] for row in [*ROWS, ["Blue", 2019, "#REF!"]])]
    assert list(imported(write_workbook(tmp_path / "offset.xlsx", {"A": rows})).remarks) == ["E5"]


def test_error_cells_are_found_in_xml_with_prefixed_tags(tmp_path):
    path = write_workbook(tmp_path / "sdk.xlsx", {"A": [*ROWS, ["Blue", 2019, "#REF!"]]})
    rewritten(path, lambda xml: re.sub(rb"(</?)(?=\w)", rb"\1x:", xml).replace(b"xmlns=", b"xmlns:x="))
    assert "error" in imported(path).remarks["C3"]


def test_error_cells_in_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    for r, row in enumerate([*ROWS, ["Blue", 2020]]):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    sheet.row(2).set_cell_error(2, "#DIV/0!")
    sheet.write(65535, 255, "stray")
    book.save(tmp_path / "old.xls")
    done = imported(tmp_path / "old.xls")
    assert done.rows("harvest", "weight_kg") == [5, None]
    assert "error" in done.remarks["C3"]


def test_merged_repeated_and_uncalculated_cells_in_ods(tmp_path):
    rows = [
        ROWS[0],
        [ods_cell("Blue", numberrowsspanned=2), ods_cell(2019, numbercolumnsrepeated=2)],
        [None, 2020, ods_cell(None, formula="of:=1+1")],
        1_000_000,
        [ods_cell(None, numbercolumnsrepeated=16000), "stray"],
    ]
    done = imported(write_workbook(tmp_path / "open.ods", {"A": rows}))
    assert done.rows("harvest", "lake", "weight_kg") == [("Blue", 2019), ("Blue", None)]
    assert "no saved value" in done.remarks["C3"]
    assert "row 1000004 has a cell beyond" in done.text


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_a_stray_cell_in_the_far_corner_costs_little_memory(tmp_path):
    path = write_workbook(tmp_path / "corner.xlsx", {"A": ROWS})
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"] = "stray"
    book.save(path)
    script = (
        "import pathlib, sys; from carpdesk.importing.formats import read_file; "
        "source = read_file(pathlib.Path(sys.argv[1])); print(source.sheets[0].rows, source.warnings); "
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    *read, peak_kb = subprocess.run(
        [sys.executable, "-c", script, path], capture_output=True, text=True, check=True
    ).stdout.splitlines()
    assert "('Blue', 2019, 5)" in read[0]
    assert "row 1048576 has a cell beyond" in read[0]
    # As a rectangle the sheet would need 550 GB.
    assert int(peak_kb) < 200_000


def test_a_zip_bomb_is_refused_unopened(tmp_path):
    path = rewritten(write_workbook(tmp_path / "bomb.xlsx", {"A": ROWS}), lambda xml: xml + b" " * 60_000_000)
    with pytest.raises(UserError, match="times its size"):
        formats.read_file(path)


def test_a_part_that_lies_about_its_size_is_refused(tmp_path):
    path = rewritten(write_workbook(tmp_path / "liar.xlsx", {"A": ROWS}), lambda xml: xml + b" " * 100_000)
    with zipfile.ZipFile(path) as archive:
        size = archive.getinfo("xl/worksheets/sheet1.xml").file_size
    path.write_bytes(
        path.read_bytes().replace(size.to_bytes(4, "little"), (size - 100_000).to_bytes(4, "little"))
    )
    with pytest.raises(UserError, match="damaged"):
        formats.read_file(path)


def test_a_file_over_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(UserError, match="over 100 MB"):
        formats.read_file(tmp_path / "huge.csv")


def test_too_many_rows_are_refused(tmp_path):
    with pytest.raises(UserError, match="over 500,000 rows"):
        formats.read_text("a\t1\n" * 2_000_001)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_CELLS"])
def test_the_limits_hold_for_every_workbook_format(tmp_path, monkeypatch, suffix, limit):
    path = write_workbook(tmp_path / f"long{suffix}", {"A": ROWS * 3, "B": ROWS * 3})
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(UserError, match="too large"):
        formats.read_file(path)


def test_a_row_of_dashes_is_no_record():
    done = imported("Lake,Species,Date,Caught,Recaptured\n,,,-,-\nBlue,carp,2021-05-13,120,0")
    assert (done.rows("marks", "caught"), done.left_out) == ([120], {"D2": "no counts"})
