"""`auto` on ILTP's problems, LWB's S4 formulas and LLTP's nets: python benchmarks/problem_sets.py FOLDER

FOLDER holds first-order/, modal/ and nets/. Each has its problems and an expected.tsv, whose columns are the problem,
the calculus, its label, and a peer's verdict. The exit status is 1 if a problem is unread, a verdict is against its
label, or a whole set misses its target.
"""

import argparse
import csv
import subprocess
import sys
from pathlib import Path

DECIDED = ("provable", "unprovable")
SETS = {"lk": ("first-order", 110), "lj": ("first-order", 55), "s4": ("modal", 140), "ill": ("nets", 135)}


def solved(folder: Path, calculus: str, names: list[str], options: argparse.Namespace) -> list[tuple[str, float]]:
    """By position, since a statement's line of output does not name its file."""
    command = [sys.executable, "-m", "prover", "solve", "-c", calculus, "--timeout", str(options.timeout)]
    command += ["--jobs", str(options.jobs), "--", *names]
    lines = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, encoding="utf-8").stdout.splitlines()
    if len(lines) != len(names):
        raise SystemExit(f"{folder}: {len(names)} problems got {len(lines)} verdicts")
    return [(verdict, float(seconds)) for verdict, seconds, _ in (line.split("\t", 2) for line in lines)]


def passes(calculus: str, options: argparse.Namespace) -> bool:
    name, target = SETS[calculus]
    table = options.folder / name / "expected.tsv"
    if not table.is_file():
        raise SystemExit(f"there is no file {table}")
    with table.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["calculus"] == calculus][:: options.stride]
    if not rows:
        raise SystemExit(f"{table} has no problem for {calculus}")
    results = solved(table.parent, calculus, [row["problem"] for row in rows], options)
    decided = unread = wrong = 0
    for row, (verdict, seconds) in zip(rows, results, strict=True):
        is_wrong = verdict in DECIDED and row["label"] not in ("open", verdict)
        decided, unread, wrong = decided + (verdict in DECIDED), unread + (verdict == "error"), wrong + is_wrong
        is_hard = verdict not in DECIDED or seconds > options.timeout / 4
        if is_wrong or verdict == "error" or (options.list and is_hard):
            print(calculus, row["problem"], verdict, seconds, f"(labelled {row['label']})")
    peer = sum(row["peer"] in DECIDED for row in rows) if any(row["peer"] != "-" for row in rows) else "none"
    overrun = max(0, max(seconds for _, seconds in results) - options.timeout)
    aim = f"target {target}" + (" for the whole set" if options.stride > 1 else "")
    print(
        f"{calculus} on {name}: decided {decided} of {len(rows)} ({aim}); peer {peer}; unread {unread};",
        f"against the labels {wrong}; worst overrun {overrun:.2f} s, for a limit of {options.timeout:g} s",
        flush=True,
    )
    return not (unread or wrong) and (decided >= target or options.stride > 1)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--set", choices=SETS, help="only the problems of this calculus")
    parser.add_argument("--stride", type=int, default=1, metavar="N", help="only every Nth problem")
    parser.add_argument("--timeout", type=float, default=2)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--list", action="store_true", help="list the problems that are undecided or slow")
    options = parser.parse_args()
    if options.stride < 1:
        parser.error("the stride is at least 1")
    passed = [passes(calculus, options) for calculus in ([options.set] if options.set else SETS)]
    return not all(passed)


if __name__ == "__main__":
    sys.exit(main())
