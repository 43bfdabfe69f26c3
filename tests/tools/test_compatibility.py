"""Trial breaks, each of which the checks must catch, and harmless changes that they must let pass."""

import os
import shutil
import subprocess
import sys
import textwrap
from collections import ChainMap
from dataclasses import replace

import pytest

from tools.compatibility import behaviour, python_names
from tools.compatibility.corrections import Correction, unexplained
from tools.compatibility.differences import Difference, differences
from tools.compatibility.release import ROOT

RELEASED = """
    from dataclasses import KW_ONLY, dataclass
    LIMIT, FLOOR = 100, 1
    def quota(biomass, years=3): ...
    @dataclass
    class Base:
        target: float = 100
        {more}
        def check(self, strict=True): ...
    @dataclass
    class Plan(Base):
        years: int = 3
        def check(self, strict): ...
"""


def package(folder, **modules):
    (folder / "carpdesk").mkdir(parents=True)
    for name, source in {"__init__": "", **modules}.items():
        (folder / "carpdesk" / f"{name}.py").write_text(textwrap.dedent(source).replace("{more}", ""))
    return python_names.load(folder)


def replace_in(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("def quota", "def _quota", "carpdesk.m.quota: public object was removed"),
        ("biomass, years=3", "biomass", "quota(years): parameter was removed"),
        ("years=3", "seed=1, years=3", "quota(years): positional parameter was moved"),
        ("years=3", "years=3, *, seed", "quota(seed): parameter was added as required"),
        ("{more}", "seed: int = 1", "Plan.__init__(years): positional parameter was moved"),
        ("{more}", "_: KW_ONLY; seed: int = 1", None),
        ("years=3", "years=5, seed=1", None),
        ("target: float = 100", "target: float | None = None", "Base.target: may now be None"),
        ("100, 1", "90, 1", None),
        ("LIMIT, FLOOR", "LIMIT, LEAST", "FLOOR: public object was removed"),
        ("def quota(biomass, years=3): ...", "from carpdesk._other import quota", None),
        ("def quota(biomass, years=3): ...", "from carpdesk._other import less as quota", "(years)"),
        ("def check(self, strict): ...", "pass", None),
        ("def check(self, strict): ...", "def check(self): ...", "(strict)"),
    ],
)
def test_python_names(tmp_path, old, new, told):
    moved = "def quota(biomass, years=3): ...\ndef less(biomass): ..."
    package(tmp_path / "new", m=RELEASED.replace(old, new), _other=moved)
    found = python_names.breaks(package(tmp_path / "old", m=RELEASED), tmp_path / "new")
    assert any(told in line for line in found) if told else not found


MOVED = {
    "MODULES": {"carpdesk.m": "carpdesk._n"},
    "NAMES": {"carpdesk.m:quota": "carpdesk.other:goal"},
}


@pytest.mark.parametrize(
    ("old", "new", "goal", "told"),
    [
        ("", "", "biomass, years=3", None),
        ("", "", "biomass", "(years): parameter was removed"),
        ("target: float = 100", "pass", "biomass, years=3", "target: public object was removed"),
        ("LIMIT, FLOOR", "LIMIT, LEAST", "biomass, years=3", "FLOOR: public object was removed"),
    ],
)
def test_what_the_table_of_moves_serves_is_checked_where_it_now_is(tmp_path, old, new, goal, told):
    table = "\n".join(f"{name} = {moves}" for name, moves in MOVED.items())
    moved = RELEASED.replace("def quota", "def _gone").replace(old, new)
    package(tmp_path / "new", _n=moved, other=f"def goal({goal}): ...", _moved=table)
    found = python_names.breaks(package(tmp_path / "old", m=RELEASED), tmp_path / "new")
    assert any(told in line for line in found) if told else not found


@pytest.mark.parametrize(
    ("was", "now", "kind"),
    [
        ({"from": 0, "to": 3}, {"from": 0.001, "to": 3}, "lost"),
        ({"from": 0, "to": 3}, {"from": 0, "to": 5}, None),
        ([1.0], ["1"], "lost"),
        ([1.0, 2.0], [1.0, None], "lost"),
        ([1.0, 2.0], [1.0, None, 3.0], "lost"),
        ([1.0], [], "lost"),
        ([1.0], [1.001], "changed"),
        ([1.0, 2.0], [1.0], "changed"),
        (["common carp"], ["carp"], "changed"),
        ([0.3], [0.1 + 0.2], None),
        ([None, 2], [1, 2], None),
        (["The fit has passed."], ["It passed."], None),
    ],
)
def test_what_counts_as_a_difference(was, now, kind):
    found = differences({"run": {"r": was}}, {"run": {"r": now, "added": [1]}})
    assert [each.kind for each in found] == ([kind] if kind else [])


def test_another_exit_code_is_one_difference():
    (found,) = differences({"run": {"exit": 0, "r": [1]}}, {"run": {"exit": 2}})
    assert (found.name, found.kind) == ("exit", "lost")


@pytest.mark.parametrize(("was", "now"), [([], ["Survey first."]), (["Survey first."], ["Survey again."])])
def test_sentences_are_compared_only_on_request(was, now):
    old, new = {"run": {"warnings": was}}, {"run": {"warnings": now}}
    assert (len(list(differences(old, new))), len(list(differences(old, new, wording=True)))) == (0, 1)


def test_a_correction_covers_only_what_it_names_and_all_of_it_must_be_needed():
    changed = Difference("run quota", "tables.quota.kg", "changed")
    lost = Difference("run quota", "tables.margin", "lost")
    entry = Correction("Why.", ["0.1"], ["run quota"], changed=["tables.*"])
    assert unexplained({"0.1": [changed]}, [entry]) == []
    assert unexplained({"0.1": [changed, lost], "0.2.0": [changed]}, [entry]) == [
        f"0.1: {lost}",
        f"0.2.0: {changed}",
    ]
    wider = replace(entry, subjects=["run quota", "run odds"])
    (idle,) = unexplained({"0.1": [changed]}, [wider])
    assert '"run odds" matches nothing' in idle
    assert unexplained({"0.1": [changed]}, [wider], skipped=["run odds"]) == []


def test_trial_removals_that_only_running_shows_are_each_caught(tmp_path):
    source = shutil.copytree(ROOT / "carpdesk", tmp_path / "carpdesk")
    shutil.copytree(ROOT / "resources", tmp_path / "resources")
    replace_in(source / "project/examples.py", "Example", "_Example")
    replace_in(source / "cli/run_command.py", '"--paper",', '"--sheet",')
    replace_in(source / "analyses/fitting/bias_study.py", "    cpue:", "    index:")
    replace_in(source / "export/text.py", '"version":', '"release":')
    replace_in(source / "analyses/records/harvest.py", '"hauls"', '"pulls"')
    replace_in(source / "analyses/records/suspects.py", "setting(1000,", "setting(999,")
    command, projects = "run harvest simulated-lakes", str(tmp_path / "projects")
    jobs = [
        ("make_projects", projects, {}),
        ("declared",),
        ("importable", ["carpdesk.project.examples:Example"]),
        ("saved_choices", projects),
        ("printed", projects, [command]),
    ]
    was, now = (ChainMap(*behaviour.probe(tree, jobs[at:])) for at, tree in enumerate([ROOT, tmp_path]))
    assert {(each.subject, each.name) for each in differences(was, now)} >= {
        ("import", "carpdesk.project.examples:Example"),
        ("flags of run", "--paper"),
        ("settings of bias-study", "cpue"),
        ("settings of suspects", "most: default"),
        ("saved choices of suspects", "most"),
        (command, "version"),
        (command, "tables.lakes.hauls"),
    }


def test_a_trial_circle_hidden_in_a_function_fails_the_linter(tmp_path):
    shutil.copytree(ROOT / "carpdesk", tmp_path / "carpdesk", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    with (tmp_path / "carpdesk/analyses/catalogue.py").open("a", encoding="utf-8") as module:
        module.write("def hidden():\n    from carpdesk.analyses import setting_values\n")
    done = subprocess.run(
        [sys.executable, "-c", "from importlinter.cli import lint_imports_command as lint; lint()"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT), "COLUMNS": "200"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 1
    assert "carpdesk.analyses.catalogue -> carpdesk.analyses.setting_values" in done.stdout
