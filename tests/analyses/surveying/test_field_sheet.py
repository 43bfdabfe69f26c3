import datetime

import openpyxl
import pytest

from carpdesk import cli
from carpdesk.analyses import catalogue
from carpdesk.project.units import KG_PER_LB
from tests.field_sheets import imported

MAY, JUNE = datetime.date(2026, 5, 4), datetime.date(2026, 6, 1)


@pytest.mark.parametrize(("units", "mm", "kg"), [("metric", 1, 1), ("us", 25.4, KG_PER_LB)])
def test_the_filled_sheet_imports_with_no_question_or_warning(tmp_path, capsys, units, mm, kg):
    path = tmp_path / "sheet.xlsx"
    assert cli.main(["run", "field-sheet", "--lake", "Blue Lake", "--units", units, "--out", str(path)]) == 0
    size = [508 / mm, 2 / kg]
    rows = [
        [MAY, 1, 15, None, *size, "0071"],
        *([None] * 4 + [*size, f"{tag:04}"] for tag in range(72, 80)),
        [MAY, 2, 15, 0],
        [JUNE, 1, 30, None, *size, "0071", 1],
        [None, None, None, None, *size, "0072"],
        [None, None, None, None, *size, "0100", 1, 1],
        [None, None, None, None, *size, None, None, None, 1, "prop strike"],
        [None, None, None, None, *size, "0101"],
    ]
    book = openpyxl.load_workbook(path)
    for down, row in enumerate(rows, 7):
        for across, value in enumerate(row, 1):
            book.active.cell(down, across, value)
    book.save(path)
    capsys.readouterr()
    data = imported(tmp_path / "blue.carpdesk", [path])
    assert "Warning" not in capsys.readouterr().out
    assert data.stocks() == [("Blue Lake", "common carp")]
    assert data.table("fish")["length_mm"].tolist() == pytest.approx([508] * 14)
    estimate = catalogue.run("abundance", data).table("estimates").rows[0]
    assert (estimate["n"], estimate["mean_weight_kg"]) == pytest.approx((10 * 6 / 4 - 1, 2))
    rate = catalogue.run("cpue", data).table("cpue").rows[0]
    assert (rate["gear"], rate["samples"], rate["cpue"]) == (
        "Electrofishing",
        3,
        pytest.approx((36 + 0 + 10) / 3),
    )
