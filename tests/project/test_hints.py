import ast
from pathlib import Path

import carpdesk
from carpdesk.project.hints import hint, to_set, with_saved_hints
from carpdesk.project.phrases import without_flags
from carpdesk.project.units import on_page, render


def test_a_hint_is_for_the_command_line_and_a_users_brackets_are_for_everyone():
    message = f"Pond (--east) needs a rate{to_set('r')}, or a lake{hint('--lake')}."
    assert render(message, "us") == "Pond (--east) needs a rate (--set r=…), or a lake (--lake)."
    assert on_page(message, "us") == "Pond (--east) needs a rate, or a lake."


def test_text_from_a_release_loses_its_hints_as_it_did():
    assert on_page(with_saved_hints("Type it in (--set r=…)."), "us") == "Type it in."
    assert without_flags(render(f"Type it in{to_set('r')}.", "us")) == "Type it in."
    assert without_flags(f"Type it in{to_set('r')}.") == "Type it in."


def test_no_message_for_the_window_has_an_unmarked_flag():
    package, unmarked = Path(carpdesk.__file__).parent, []
    for path in set(package.rglob("*.py")) - set((package / "cli").rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and id(n) not in docstrings]
        unmarked += [
            (path.name, t) for t in texts if isinstance(t, str) and ("(--" in t or "(carpdesk " in t)
        ]
    assert unmarked == []
