"""Plans have one interface, so that a new kind touches no page, contract or export."""

import ast
from pathlib import Path

import carpdesk

ROOT = Path(carpdesk.__file__).parent


def asks_which_kind(node):
    if not isinstance(node, ast.Attribute):
        return False
    of_a_quota = ast.unparse(node.value).endswith("quota")
    return node.attr in ("haul_plan", "has_floors") or (node.attr == "plan" and of_a_quota)


def test_only_the_plans_read_which_kind_a_quota_holds():
    asking = {
        path.parent.relative_to(ROOT).as_posix()
        for path in ROOT.rglob("*.py")
        if any(map(asks_which_kind, ast.walk(ast.parse(path.read_text(encoding="utf-8")))))
    }
    assert asking == {"lakes/plans"}
