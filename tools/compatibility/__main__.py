"""``python -m tools.compatibility``: fail if anything released is lost, or changed for no listed reason."""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor

from tools.compatibility import behaviour, corrections, python_names
from tools.compatibility.differences import Facts, differences
from tools.compatibility.release import RELEASES, ROOT, released_tree


def _check(release: str, scripts: list[list[str]]) -> tuple[list[str], Facts, Facts]:
    """The Python names that are broken, and the facts then and now."""
    tree = released_tree(release)
    old = python_names.load(tree)
    was, now = behaviour.then_and_now(tree, ROOT, python_names.public_names(old), scripts)
    return python_names.breaks(old, ROOT), was, now


def main() -> int:
    *_, latest = RELEASES
    parser = argparse.ArgumentParser(description=f"Compare this checkout with {' and '.join(RELEASES)}.")
    parser.add_argument("--only", metavar="NAME", nargs="*", help="run only these analyses or projects")
    parser.add_argument("--wording", action="store_true", help=f"also compare sentences with {latest}'s")
    args = parser.parse_args()
    every = behaviour.scripts()
    scripts = [each for each in every if args.only is None or set(args.only) & set(each[0].split()[1:3])]
    idle = {command for script in scripts for command in script}
    skipped = {command for script in every for command in script} - idle
    problems, found = [], {}
    with ThreadPoolExecutor() as pool:
        checks = {release: pool.submit(_check, release, scripts) for release in RELEASES}
    for release, check in checks.items():
        broken, was, now = check.result()
        problems += [f"{release}: {line}" for line in broken]
        found[release] = list(differences(was, now, wording=args.wording and release == latest))
        idle -= was.keys()
    problems += corrections.unexplained(found, corrections.listed(), skipped)
    problems += [f"commands.txt: every release refuses {command}" for command in sorted(idle)]
    print(*problems or [f"Everything released in {' and '.join(RELEASES)} is kept."], sep="\n")
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main())
