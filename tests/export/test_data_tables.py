import io
import random

import openpyxl
import pytest

from carpdesk.export.workbooks.data_tables import write_csv, write_data_workbook, write_templates
from carpdesk.project.schema import TABLES
from tests.helpers import project_with
from tests.importing.support import LB, close_to, imported, rows_of

AWKWARD = [
    "=1+1",
    "-5",
    "@home",
    "'quoted",
    "NA",
    "007",
    "1E5",
    "1/2",
    "1204/1205",
    'a "b", c; d',
    "two\nlines",
    "#N/A",
    "dead",
    "é 🐟",
    "",
]
DRAWN = {
    "lake": ["Blue Lake", "=Lac Léman", "Unknown", "Total Lake", ""],
    "species": ["common carp", "SMB", "dummy", ""],
    "date": ["2019-04-09", "2011-12", "2019", "1895-06-01", ""],
    "gear": ["EF", "Electrofishing", "Fyke", ""],
    "effort_unit": ["h", "haul", ""],
    "terms": ['{"price": 0.1, "note": "a, b"}'],
}


def drawn_project(seed):
    rng = random.Random(seed)

    def value(field):
        if field.is_text:
            return rng.choice(DRAWN.get(field.name, AWKWARD))
        choices = {
            "number": [0.0, 1.2, 1.234, 1464.0, 1e-5, rng.uniform(0, 9000)],
            "count": [0, 1, 2, 1500],
            "flag": [0, 1],
        }
        return rng.choice([None, *choices[field.kind], *[-12.5] * field.signed])

    tables = {
        name: [{field.name: value(field) for field in spec.fields} for _ in range(8)]
        for name, spec in TABLES.items()
    }
    return project_with(
        **{
            name: [row for row in rows if any(v not in ("", None) for v in row.values())]
            for name, rows in tables.items()
        }
    )


def as_csv(project, table):
    out = io.StringIO()
    write_csv(project.snapshot(), table, out)
    return out.getvalue()


@pytest.mark.parametrize("seed", range(4))
def test_every_table_as_csv_imports_again_unchanged(seed):
    project = drawn_project(seed)
    for table in TABLES:
        done = imported(as_csv(project, table))
        assert done.rows(table) == rows_of(project, table), table
        assert [batch.records.table for batch in done.plan.batches] == [table]
        assert not imported(as_csv(project, table), project).plan.changes_the_project


@pytest.mark.parametrize(("seed", "units"), [(0, "metric"), (1, "us"), (2, "us")])
def test_the_data_workbook_imports_again_unchanged(tmp_path, seed, units):
    project, path = drawn_project(seed), tmp_path / "data.xlsx"
    write_data_workbook(project.snapshot(), path, units)
    done = imported(path)
    for table in TABLES:
        # A workbook holds 15 digits.
        assert done.rows(table) == [tuple(close_to(row)) for row in rows_of(project, table)], table
    assert not imported(path, project).plan.changes_the_project
    kinds = {cell.data_type for sheet in openpyxl.load_workbook(path) for row in sheet.rows for cell in row}
    assert kinds.isdisjoint("fe")


def test_text_in_a_csv_is_never_a_formula():
    project = project_with(lakes=[{"lake": "=cmd()", "area_ha": 1.5, "notes": "+1"}])
    assert as_csv(project, "lakes") == "lake,area_ha,notes\n'=cmd(),1.5,'+1\n"


def test_every_column_of_a_filled_template_is_read(tmp_path):
    path = tmp_path / "templates.xlsx"
    write_templates(path, "us")
    assert "no rows" in imported(path).text
    book = openpyxl.load_workbook(path)
    specs = [spec for spec in TABLES.values() if spec.label in book]
    given = {
        "lake": "Blue",
        "species": "common carp",
        "date": "2019-04-09",
        "effort_unit": "haul",
        "caught": 5,
    }
    offered = {spec.name: spec.fields[: book[spec.label].max_column] for spec in specs}
    assert sum(len(spec.fields) - len(offered[spec.name]) for spec in specs) == len(
        ["chain", "also_in", "separate"]
    )
    for spec in specs:
        book[spec.label].append([given.get(f.name, "007" if f.is_text else 1) for f in offered[spec.name]])
    book.save(path)
    done = imported(path)
    for spec in specs:
        expected = [
            given.get(f.name, "007" if f.is_text else f.quantity.scale("us")) for f in offered[spec.name]
        ]
        assert [row[: len(expected)] for row in done.rows(spec.name)] == [tuple(close_to(expected))], (
            spec.name
        )
    assert done.rows("harvest", "weight_kg") == [LB]
