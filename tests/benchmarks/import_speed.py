"""A workbook from file to project, against pandas.read_excel with openpyxl only reading it.

Each step runs in a process of its own, so that its peak memory is its own.
"""

import argparse
import datetime
import json
import random
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
from openpyxl.xml.constants import REL_NS, SHARED_STRINGS, SHEET_MAIN_NS

from carpdesk.importing import account, formats
from carpdesk.importing.blocks.selection import find_tables
from carpdesk.importing.choices import Choices
from carpdesk.importing.plan import carry_out, make_plan
from carpdesk.progress import silent
from carpdesk.project.store import Project
from tests.benchmarks.timing import peak_megabytes

HEADER = "Lake,Date,Gear,Run,Effort (s),Species,Length (mm),Weight (g),Tag,Recap,Clip,Notes"


def write_simulated_fish(path, rows):
    rng, book = random.Random(1), openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Fish")
    sheet.append(HEADER.split(","))
    for row in range(rows):
        run, length = row // 40, rng.randint(200, 850)
        sample = [
            f"Lake {run % 20}",
            datetime.date(2005, 1, 1) + datetime.timedelta(run // 4),
            "EF",
            run % 4 + 1,
            900,
        ]
        grams = round(1.4e-5 * length**3 * rng.uniform(0.8, 1.2))
        fish = [rng.choice(["COC", "BIB", "FWD"]), length, grams, f"{row:06}", int(rng.random() < 0.1)]
        sheet.append([*sample, *fish, "L pelvic", rng.choice(["male", "female", "spine taken"])])
    book.save(path)
    store_as_excel_does(path, rows)


def store_as_excel_does(path, rows):
    """With the text in one list and the sheet's extent stated, which pandas reads about twice as fast."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    strings = {}
    parts["xl/worksheets/sheet1.xml"] = re.sub(
        rb't="inlineStr"><is>(.*?)</is>',
        lambda text: b't="s"><v>%d</v>' % strings.setdefault(text[1], len(strings)),
        parts["xl/worksheets/sheet1.xml"],
    ).replace(b"<sheetViews>", b'<dimension ref="A1:L%d"/><sheetViews>' % (rows + 1), 1)
    items = b"".join(b"<si>%b</si>" % text for text in strings)
    parts["xl/sharedStrings.xml"] = b'<sst xmlns="%b">%b</sst>' % (SHEET_MAIN_NS.encode(), items)
    if b"sharedStrings" not in parts["[Content_Types].xml"]:
        entry = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{SHARED_STRINGS}"/></Types>'
        parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"</Types>", entry.encode())
        link = f'<Relationship Id="strings" Type="{REL_NS}/sharedStrings" Target="sharedStrings.xml"/></Rel'
        links = "xl/_rels/workbook.xml.rels"
        parts[links] = parts[links].replace(b"</Rel", link.encode())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


def import_into_a_project(path):
    with Project.create(path.with_suffix(".carpdesk")) as project:
        source = formats.read_file(path)
        plan = make_plan(source, find_tables(source, None, silent), project.snapshot(), Choices())
        account.as_text(plan, "us")
        carry_out(plan, project)
    path.with_suffix(".carpdesk").unlink()
    return len(plan.batches[0].match.new)


def measure(step, path):
    start, cpu = time.perf_counter(), time.process_time()
    rows = import_into_a_project(path) if step == "import" else len(pd.read_excel(path, engine="openpyxl"))
    figures = {"rows": rows, "seconds": time.perf_counter() - start, "cpu": time.process_time() - cpu}
    print(json.dumps(figures | {"mb": peak_megabytes()}))


def measured(step, path, repeats):
    command = [sys.executable, "-m", __spec__.name, "--measure", step, str(path)]
    runs = [
        json.loads(subprocess.run(command, capture_output=True, check=True).stdout) for _ in range(repeats)
    ]
    return min(runs, key=lambda run: run["seconds"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=200_000)
    parser.add_argument("--measure", nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.measure:
        measure(args.measure[0], Path(args.measure[1]))
        return
    with tempfile.TemporaryDirectory() as folder:
        path, runs = Path(folder) / "fish.xlsx", []
        for rows in (args.rows // 4, args.rows):
            write_simulated_fish(path, rows)
            runs.append(run := measured("import", path, 2))
            assert run["rows"] == rows
            print(f"import of {rows:,} rows: {run['seconds']:.1f} s, {run['mb']:.0f} MB")
        baseline = measured("pandas", path, 1)
    quarter, whole = runs
    print(f"pandas.read_excel with openpyxl: {baseline['seconds']:.1f} s")
    for clock in ("seconds", "cpu"):
        print(
            f"by {'the clock' if clock == 'seconds' else 'CPU time'}: "
            f"{whole[clock] / baseline[clock]:.2f} of pandas (at most 0.33); "
            f"4 times the rows take {whole[clock] / quarter[clock]:.1f} times as long"
        )


if __name__ == "__main__":
    main()
