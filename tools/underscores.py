"""An import-linter contract: a module begins with an underscore just when only its own folder uses it.

A module is also used from outside if it is loaded by name, as analyses, commands and tabs are, or if the
manual offers it to scripts.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from grimp import ImportGraph
from importlinter import Contract, ContractCheck, output

_ROOT = Path(__file__).resolve().parents[1]


def misnamed(users: Mapping[str, Collection[str]], named: Collection[str]) -> Iterator[str]:
    """``users`` gives the folders that import each module. ``named`` are reached by their names."""
    for module, folders in users.items():
        folder, _, name = module.rpartition(".")
        outside = sorted(set(folders) - {folder})
        if name.startswith("_") and (outside or module in named):
            yield f"{module} is used by {', '.join(outside) or 'its name'}. Drop its underscore."
        elif not name.startswith("_") and folders and not outside and module not in named:
            yield f"Only its own folder uses {module}. Begin its name with an underscore."


def _reached_by_name(modules: Collection[str]) -> set[str]:
    from carpdesk.analyses.catalogue import all_analyses

    sources = [path for path in (_ROOT / "carpdesk").rglob("*.py") if path.name != "__init__.py"]
    texts = (path.read_text(encoding="utf-8") for path in (*sources, _ROOT / "docs" / "scripting.md"))
    quoted = {name for text in texts for name in re.findall(r'["`](carpdesk(?:\.\w+)+)["`]', text)}
    commands = {module for module in modules if module.endswith("_command")}
    return (quoted | commands | {analysis.module for analysis in all_analyses().values()}) - {
        "carpdesk._moved"
    }


class Underscores(Contract):
    def check(self, graph: ImportGraph, verbose: bool) -> ContractCheck:
        modules = {module for module in graph.modules if module.startswith("carpdesk.")}
        packages = {module.rpartition(".")[0] for module in modules}
        users = {
            module: {
                importer if importer in packages else importer.rpartition(".")[0]
                for importer in graph.find_modules_that_directly_import(module)
            }
            for module in sorted(modules - packages - {"carpdesk.__main__"})
        }
        found = [*misnamed(users, _reached_by_name(modules))]
        found += [f"A folder's name has no underscore: {name}." for name in packages if "._" in name]
        return ContractCheck(kept=not found, metadata={"found": found})

    def render_broken_contract(self, check: ContractCheck) -> None:
        for line in check.metadata["found"]:
            output.print_error(line, bold=False)
