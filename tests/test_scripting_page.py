import importlib
import re
from pathlib import Path

import openpyxl
import pytest

PAGE = (Path(__file__).parents[1] / "docs" / "scripting.md").read_text(encoding="utf-8")


def test_the_worked_example_runs_as_printed(qapp, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (example,) = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    exec(example, {})
    printed = capsys.readouterr().out
    low, median, high = map(float, re.search(r"^Now (.*) kg/ha", printed, re.MULTILINE)[1].split())
    # The check values for one survey of 200 ± 40 kg/ha (116, 200 and 337), scaled to this one of 250.
    assert (low, median, high) == pytest.approx((145, 250, 421), rel=0.07)
    even, likely, surer = map(float, re.findall(r"^0\.\d (\S+) kg/ha a year", printed, re.MULTILINE))
    # From about 250 kg/ha to 100 in three years takes 50 a year before any growth.
    assert 50 < even < likely < surer < 250
    assert "lb/acre" in printed and "⟦" not in printed
    cells = [str(cell) for row in openpyxl.load_workbook("quota.xlsx").active.values for cell in row]
    assert any("Mill Pond" in cell for cell in cells)


def test_the_modules_that_it_names_exist():
    names = re.findall(r"^\| `(carpdesk[\w.]+)`", PAGE, re.MULTILINE)
    assert names and all(importlib.import_module(name) for name in names)
