"""Modules, functions, classes and parameters, compared by griffe."""

import ast
import runpy
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import griffe

# A constant, a default or a help text may be corrected.
_HARMLESS = (griffe.AttributeChangedValueBreakage, griffe.ParameterChangedDefaultBreakage)


class _Unpacking(griffe.Extension):
    """griffe sees no names in ``a, b = …``, so it is shown ``a = b = …``."""

    def on_attribute_node(self, *, node: Any, **others: Any) -> None:
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Tuple):
            node.targets = [t for t in node.targets[0].elts if isinstance(t, ast.Name | ast.Attribute)]


def load(tree: Path) -> griffe.Module:
    extensions = griffe.load_extensions(_Unpacking)
    return griffe.load(
        "carpdesk",
        search_paths=[tree],
        try_relative_path=False,
        allow_inspection=False,
        extensions=extensions,
    )


def _follow_moves(old: griffe.Module, new: griffe.Module, table: Path) -> None:
    """Give ``new`` a module at each released path, with the names that ``table`` serves there."""
    moved = runpy.run_path(str(table)) if table.exists() else {}
    modules, names = moved.get("MODULES", {}), moved.get("NAMES", {})

    def find(path: str) -> Any:
        with suppress(KeyError, griffe.AliasResolutionError):
            return new.modules_collection[path.replace(":", ".")]
        return None

    # Everything is looked up before anything is put back, since one module may take another's old path.
    served: dict[str, dict[str, Any]] = {}
    for module in _public_modules(old):
        if (source := find(modules.get(module.path, module.path))) is not None:
            served[module.path] = dict(source.members)
    for was, now in names.items():
        path, name = was.split(":")
        if (member := find(now)) is not None:
            served.setdefault(path, {})[name] = member
    stand_ins = {new.path: new}
    for path, members in sorted(served.items()):
        package, _, name = path.rpartition(".")
        if package in stand_ins:
            stand_ins[path] = find(path) or griffe.Module(name, parent=stand_ins[package])
            stand_ins[package].members[name] = stand_ins[path]
        if path in stand_ins:
            stand_ins[path].members.update(members)


def _put_back(old: griffe.Object, new: griffe.Object) -> None:
    """Put what moved to another module or a base class where it was, or griffe would not look inside it."""
    members = new.all_members
    for name, was in old.members.items():
        if name in members and not was.is_alias:
            # What cannot be found is another library's, or missing, which importing it will show.
            with suppress(griffe.AliasResolutionError, griffe.CyclicAliasError):
                new.members[name] = members[name].final_target if members[name].is_alias else members[name]
                _put_back(was, new.members[name])


def _may_be_none(member: griffe.Object) -> bool:
    """Going by the annotation of an attribute, or of what a function returns. With none, it may be."""
    annotation = getattr(member, "annotation", None)
    return annotation is None or "None" in str(annotation).split(" | ")


def _newly_none(old: griffe.Object, new: griffe.Object) -> Iterator[str]:
    for name, was in old.members.items():
        now = new.members.get(name)
        if was.is_public and isinstance(was, griffe.Object) and isinstance(now, griffe.Object):
            if not _may_be_none(was) and getattr(now, "annotation", None) and _may_be_none(now):
                yield f"{was.path}: may now be None"
            yield from _newly_none(was, now)


def breaks(old: griffe.Module, tree: Path) -> list[str]:
    new = load(tree)
    _follow_moves(old, new, tree / "carpdesk" / "_moved.py")
    _put_back(old, new)
    found = list(_newly_none(old, new))
    for breakage in griffe.find_breaking_changes(old, new):
        if not isinstance(breakage, _HARMLESS):
            parameter = next(
                (v for v in (breakage.old_value, breakage.new_value) if isinstance(v, griffe.Parameter)), None
            )
            name = breakage.obj.path + (f"({parameter.name})" if parameter else "")
            found.append(f"{name}: {breakage.kind.value.lower()}")
    return found


def _public_modules(module: griffe.Module) -> Iterator[griffe.Module]:
    yield module
    for member in module.members.values():
        if isinstance(member, griffe.Module) and not member.name.startswith("_"):
            yield from _public_modules(member)


def public_names(package: griffe.Module) -> list[str]:
    """What a script could import, as "module:name"."""
    return [
        f"{module.path}:{name}"
        for module in _public_modules(package)
        for name, member in module.members.items()
        if member.is_public and not isinstance(member, griffe.Module)
    ]
