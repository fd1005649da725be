"""`query` against `dfs` and against ELPI, and on long and deep runs: python benchmarks/programs.py"""

import re
import shutil
import subprocess
import tempfile
from operator import attrgetter
from pathlib import Path

from measure import checked, items, numeral, searched
from urban import FIBONACCI, PATHS

NAIVE_REVERSE = """
program lists
  append nil L L
  append (X :: L) K (X :: M) o- append L K M
  rev nil nil
  rev (X :: L) K o- rev L M o- append M (X :: nil) K
end
"""
IN_ELPI = """
app [] L L.
app [X|L] K [X|M] :- app L K M.
nrev [] [].
nrev [X|L] K :- nrev L M, app M [X] K.
main :- gettimeofday A, nrev [%s] _, gettimeofday B, T is B - A, print "seconds" T.
"""
ORDERED_REVERSE = """
calculus olli
program stack
  rev (X :: L) K <<- (item X ->> rev L K)
  rev nil (X :: K) <<- item X <<- rev nil K
  rev nil nil
end
"""
DEEP = """
calculus box-prime
program count
  down z
  down (s N) o- down N
end
define ten n = s (s (s (s (s (s (s (s (s (s n)))))))))
"""


def against_dfs() -> None:
    """Of three runs of a query the quickest counts, since the first also loads the interpreter."""
    # A ladder with 2⁷ ways up, all of which are tried before the one edge that leads to the goal.
    ladder = ", ".join(f"edge n{n} n{n + 1}, edge n{n} m{n}, edge m{n} n{n + 1}" for n in range(7))
    for name, program, statement in (
        ("Fibonacci 14", FIBONACCI, f"fibonacci ; |- exists f. fib {numeral(14)} f"),
        ("paths", PATHS, f"paths ; {ladder}, edge n0 k, edge k goal |- exists x. top * path n0 goal x"),
        ("naive reverse of 60", NAIVE_REVERSE, f"lists ; |- exists k. rev {items(60)} k"),
    ):
        prelude = f"calculus B'\n{program}"
        slow, fast = (
            searched(f"{prelude}\ntheorem t: {statement}", "dfs 100000"),
            min((searched(prelude, f"query {statement}") for _ in range(3)), key=attrgetter("total")),
        )
        print(f"{name}: dfs {slow.seconds:.2f} s, query {fast.seconds:.3f} s, ratio {slow.seconds / fast.seconds:.0f}")
        print(f"  with the derivation checked: {slow.total:.2f} s, {fast.total:.2f} s, {slow.total / fast.total:.1f}")


def against_elpi(length: int = 200) -> None:
    """The quickest of three runs of each."""
    ours = min(
        (searched(f"calculus lolli\n{NAIVE_REVERSE}", f"query lists ; |- rev {items(length)} K") for _ in range(3)),
        key=attrgetter("total"),
    )
    print(
        f"naive reverse of {length}: search {ours.seconds:.3f} s, derivation and kernel {ours.checking:.2f} s, "
        f"together {ours.total / ours.seconds:.1f} times the search",
        end="",
    )
    if not shutil.which("elpi"):
        return print("; elpi is not installed")
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "nrev.elpi").write_text(IN_ELPI % ", ".join(f"x{n}" for n in range(length)))
        runs = [
            subprocess.run(["elpi", "-test", "-no-tc", path], capture_output=True, text=True).stdout for _ in range(3)
        ]
    theirs = min(float(re.findall(r"seconds ([\d.]+)", output)[0]) for output in runs)
    return print(f"; ELPI {theirs:.4f} s; the search takes {ours.seconds / theirs:.1f} times as long")


def scaling() -> None:
    short, long = (checked(f"{ORDERED_REVERSE}query stack ; ; |- rev {items(n)} K", 3).seconds for n in (100, 1000))
    print(f"ordered reversal: 100 items {short:.2f} s, 1,000 items {long:.2f} s, {long / short:.1f} times as long")
    deep = checked(f"{DEEP}query count ; |- down {'(ten ' * 10_000}z{')' * 10_000}")
    print(f"100,000 steps deep: {deep.seconds:.1f} s, {deep.megabytes:.0f} MB")


if __name__ == "__main__":
    against_dfs()
    against_elpi()
    scaling()
