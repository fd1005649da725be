"""Start-up, single steps and long scripts: python benchmarks/responsiveness.py (needs the extra `test`)"""

import io
import os
import random
import sys
import tempfile
import time
from contextlib import redirect_stdout
from pathlib import Path

import pexpect
from measure import PROVER, process, run

from prover import text
from prover.console.loop import Console
from prover.render.lines import Screen
from prover.session.session import Session

ROUNDS = 15


def to_the_prompt(folder: str) -> float:
    started = time.monotonic()
    child = pexpect.spawn(PROVER[0], PROVER[1:], env={**os.environ, "TERM": "xterm", "PROVER_STATE": folder})
    child.expect("forum>")
    seconds = time.monotonic() - started
    child.close(force=True)
    for journal in Path(folder).glob("journals/*"):
        journal.unlink()
    return seconds


def start_up(folder: str) -> None:
    """The three take turns, and the quickest run of each counts. The project has bytecode, as the libraries do."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    (path := Path(folder) / "small.prf").write_text("theorem t: a | b |- b | a\npar_r; decide; par_l; initial\nqed\n")
    imports = [sys.executable, "-c", "import prompt_toolkit, lark, pygments"]
    rounds = [
        (process(imports).seconds, process([*PROVER, "check", path]).seconds, to_the_prompt(folder))
        for _ in range(ROUNDS)
    ]
    base, check, prompt = map(min, zip(*rounds, strict=True))
    print(
        f"importing the three libraries {base:.3f} s; checking a small script {check:.3f} s ({check / base:.2f} times)"
    )
    print(f"reaching the prompt {prompt:.3f} s ({prompt / base:.2f} times)")


def steps(name: str, calculus: str, statement: str, commands: list[str]) -> None:
    console, times = Console(Screen(80)), []
    with redirect_stdout(io.StringIO()):
        run(console.session, f"calculus {calculus}\ntheorem t: {statement}")
        for command in commands:
            started = time.perf_counter()
            console.run(text.source("<benchmark>", command))
            times += [time.perf_counter() - started] * (command != "undo")
    assert not console.status
    times.sort()
    median, worst = times[len(times) // 2] * 1000, times[len(times) * 99 // 100] * 1000
    print(f"{name}: median {median:.1f} ms, 99th percentile {worst:.1f} ms")


def single_steps() -> None:
    """On goals of 200 formulas, with the display."""
    rng, atoms = random.Random(0), [f"a{number}" for number in range(200)]
    pairs, product = ", ".join(f"{atom} * b" for atom in atoms), " * ".join(atoms)
    picks = [command for _ in range(400) for command in (f"tensor_l {rng.randint(1, 200)}", "undo")]
    steps("a left rule", "ill", f"{pairs} |- c", picks)
    steps("a lazy split", "ill", f"{', '.join(atoms)} |- {product}", ["tensor_r", "undo"] * 400)
    steps("lazy splits, 20 deep", "ill", f"{', '.join(atoms)} |- {product}", (["tensor_r"] * 20 + ["undo"] * 20) * 20)
    steps(
        "an ordered lazy split, and an axiom",
        "oll",
        f"{', '.join(atoms)} |- a0 * top",
        ["fuse_r", "init", "undo", "undo"] * 200,
    )
    steps("a box", "B'", f"{', '.join(atoms)} |- {' | '.join(atoms[:9])}", ["par_r", "undo"] * 400)


def long_script(length: int) -> str:
    return (
        "calculus ill\ntheorem t: !a, b |- b\n" + "contract 1\nweaken 1\n" * (length // 2 - 1) + "weaken\ninit\nqed\n"
    )


def undo() -> None:
    times = []
    for length in (10, 10_000):
        session, samples = run(Session(), long_script(length).removesuffix("qed\n")), []
        for _ in range(300):
            started = time.perf_counter()
            run(session, "undo")
            samples.append(time.perf_counter() - started)
            run(session, "redo")
        times.append(sorted(samples)[150] * 1e6)
    print(f"undo at step 10: {times[0]:.0f} µs; at step 10,000: {times[1]:.0f} µs")


def long_scripts(folder: str) -> None:
    runs = []
    for length in (2000, 20_000):
        (path := Path(folder) / "long.prf").write_text(long_script(length))
        runs.append(process([*PROVER, "check", path], 3))
    short, long = runs
    print(
        f"20,000 steps: {long.seconds:.1f} s, {long.megabytes:.0f} MB, {long.seconds / short.seconds:.1f} times 2,000"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        start_up(scratch)
        long_scripts(scratch)
    single_steps()
    undo()
