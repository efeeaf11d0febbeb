"""Plant the faults of this folder's YAML files in a copy of the source, and run the code checks.

It fails if a fault is missed, or if its text is no longer in the source. See docs/checks.md.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from ruamel.yaml import YAML

SOURCE = Path(__file__).parents[2] / "src" / "learn_to_admit"
LISTS = Path(__file__).parent
PATIENCE = 1800  # seconds, as a fault may make a loop endless
FIRST_FAILURE = """
import pathlib, sys, learn_to_admit, known_answers
from learn_to_admit.selfcheck.check import run_group
from learn_to_admit.selfcheck.code import Settings, groups

assert pathlib.Path(learn_to_admit.__file__).is_relative_to(pathlib.Path.cwd()), "not the copy"
every = known_answers.GROUPS | groups(Settings())
names = dict.fromkeys([*sys.argv[1:], *every])
for check in (check for name in names for check in run_group(name, every[name])):
    if not check.passed:
        print(check.check, f"({check.case})" if check.case.startswith("stopped with") else "")
        break
"""


class Fault(NamedTuple):
    file: str
    name: str
    old: str
    new: str
    first: list[str]  # the groups of checks to begin with, which only saves time

    def planted(self):
        """The faulty file. Raises ValueError, with the reason, if there can be none."""
        path = SOURCE / self.file
        text = path.read_text("utf-8") if path.exists() else ""
        if (count := text.count(self.old)) != 1:
            raise ValueError(f"it holds {self.old!r} {count} times, not once")
        text = text.replace(self.old, self.new)
        try:
            compile(text, self.file, "exec")
        except SyntaxError as error:
            raise ValueError(f"it would no longer be Python: {error.msg}") from None
        return text


def faults():
    found = []
    for path in sorted(LISTS.glob("*.yaml")):
        for file, edits in YAML(typ="safe").load(path).items():
            first = edits.pop("first", [])
            found += [Fault(file, name, *edit, first) for name, edit in edits.items()]
    return found


def can_be_planted(fault):
    try:
        return bool(fault.planted())
    except ValueError as reason:
        print(f"Re-aim '{fault.name}'. {fault.file}: {reason}.", file=sys.stderr)
        return False


def first_failure(folder, first=()):
    """The first check that fails on the source in `folder`, or else an empty text."""
    # A cache of its own, so that no faulty machine code is left behind.
    apart = {} if folder == SOURCE.parent else {"NUMBA_CACHE_DIR": str(folder / "compiled")}
    done = subprocess.run(
        [sys.executable, "-c", FIRST_FAILURE, *first],
        cwd=folder,
        env=os.environ | apart | {"PYTHONPATH": str(LISTS.parent)},
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    if done.returncode:
        raise ChildProcessError(done.stderr.strip().rpartition("\n")[2] or "the process died")
    return done.stdout.strip()


def catcher(folder, fault):
    path, original = folder / SOURCE.name / fault.file, folder / "original"
    shutil.copy2(path, original)  # with its date, so that its compiled code is found again
    path.write_text(fault.planted(), "utf-8")
    try:
        return first_failure(folder, fault.first)
    except (ChildProcessError, subprocess.TimeoutExpired) as error:
        reason = error if isinstance(error, ChildProcessError) else f"{PATIENCE} seconds passed"
        print(f"The checks gave no answer for '{fault.name}': {reason}", file=sys.stderr)
        return ""
    finally:
        shutil.copy2(original, path)


def count_caught(chosen):
    with tempfile.TemporaryDirectory(prefix="learn-to-admit-faults-") as name:
        folder, caught = Path(name).resolve(), 0
        shutil.copytree(SOURCE, folder / SOURCE.name)
        if failure := first_failure(SOURCE.parent):
            sys.exit(f"A check fails with no fault planted: {failure}")
        print("| file | fault | the first check that fails |\n|---|---|---|")
        for fault in chosen:
            check = catcher(folder, fault)
            caught += bool(check)
            print(f"| `{fault.file}` | {fault.name} | {check or '**none**'} |", flush=True)
    return caught


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only faults with one of these in file or name")
    parser.add_argument("--dry-run", action="store_true", help="only see that they can be planted")
    asked = parser.parse_args(arguments)
    words = [word.lower() for word in asked.words] or [""]
    chosen = [f for f in faults() if any(w in f"{f.file} {f.name}".lower() for w in words)]
    if not chosen:
        parser.error("no fault has any of these words")
    ready = list(filter(can_be_planted, chosen))
    print(f"{len(ready)} of {len(chosen)} faults can be planted.\n", flush=True)
    if asked.dry_run or not ready:
        return len(ready) < len(chosen)
    caught = count_caught(ready)
    print(f"\n{caught} of {len(ready)} were caught.")
    return caught < len(chosen)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(5)
    try:
        sys.exit(main())
    except (ChildProcessError, subprocess.TimeoutExpired) as error:
        sys.exit(f"The checks gave no answer with no fault planted: {error}")
