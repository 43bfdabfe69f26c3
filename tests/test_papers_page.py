"""The manual's list from the papers to the commands: it is complete, and each command makes what it says."""

import re
import shlex
from collections import defaultdict

import pytest

from carpdesk.analyses.catalogue import Analysis
from carpdesk.cli import main
from carpdesk.paths import MANUAL

# Counted in the papers themselves.
TABLES_AND_FIGURES = {"Pulsed": (6, 5), "Semidiscrete": (3, 5), "CarpMOD": (3, 7), "Iowa": (5, 13)}
FEWER_DRAWS = {
    "bias-study": "replicates=5",
    "cohort": "runs=200",
    "cohort-sweep": "runs=200",
    "cohort-sensitivity": "runs=128",
}
_, *SECTIONS = (MANUAL / "papers.md").read_text(encoding="utf-8").split("\n## ")
ROWS = {section.split()[0]: re.findall(r"^- (.+?): (.+)\.$", section, re.MULTILINE) for section in SECTIONS}
WANTED = defaultdict(list)
for _, how in (row for rows in ROWS.values() for row in rows):
    if how.startswith("`"):
        command, *outputs = how.split(";")
        WANTED[f"carpdesk run {command.strip('`')}"] += outputs


@pytest.mark.parametrize("paper", TABLES_AND_FIGURES)
def test_every_table_and_figure_is_listed(paper):
    listed = {item for what, _ in ROWS[paper] for item in re.findall(r"(?:Table|Figure) \d+", what)}
    kinds = zip(("Table", "Figure"), TABLES_AND_FIGURES[paper], strict=True)
    assert listed == {f"{kind} {number + 1}" for kind, count in kinds for number in range(count)}


@pytest.mark.parametrize("command", WANTED)
def test_the_command_makes_the_tables_and_plots_named(command, monkeypatch, capsys):
    reports, run = [], Analysis.run
    monkeypatch.setattr(Analysis, "run", lambda *given: reports.append(run(*given)) or reports[-1])
    _, *arguments = shlex.split(command)
    fewer = ["--set", FEWER_DRAWS[arguments[1]]] if arguments[1] in FEWER_DRAWS else []
    assert main([*arguments, *fewer]) == 0, capsys.readouterr().err
    for outputs in WANTED[command]:
        names = re.findall("`(.+?)`", outputs)
        assert names
        for name in names:
            is_table = outputs.strip().startswith("table")
            assert reports[-1].table(name).rows if is_table else reports[-1].figure(name).layers
