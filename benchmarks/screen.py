"""A step on the full screen with its redraw, in proofs of 2,000 steps: python benchmarks/screen.py"""

import asyncio
import io
import time

import measure  # noqa: F401 (it sets the collector as the command line does)
from prompt_toolkit.data_structures import Size
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output.vt100 import Vt100_Output

from prover.console.loop import Console
from prover.render.lines import Screen
from prover.screen.app import FullScreen

STEPS = 2000


def balanced(leaves: int) -> tuple[str, list[str]]:
    """A conjunction of atoms, and its proof."""
    if leaves == 1:
        return "a", ["init"]
    (left, first), (right, second) = balanced(leaves // 2), balanced(leaves - leaves // 2)
    return f"({left} /\\ {right})", ["and_r", *first, *second]


def steps(name: str, statement: str, commands: list[str], columns: int, rows: int) -> None:
    console, times = Console(Screen(columns)), []
    output = Vt100_Output(io.StringIO(), lambda: Size(rows, columns), enable_cpr=False)

    async def drive() -> None:
        screen.command(statement)
        for command in commands:
            started = time.perf_counter()
            screen.command(command)
            screen.redraw()
            times.append(1000 * (time.perf_counter() - started))
        await asyncio.sleep(0)
        screen.command("quit")

    with create_pipe_input() as keys:
        screen = FullScreen(console, keys, output)
        screen.app.pre_run_callables.append(lambda: screen.app.create_background_task(drive()) and None)
        screen.run()
    assert not console.status
    times.sort()
    median, worst = times[len(times) // 2], times[len(times) * 99 // 100]
    print(f"{name}, {columns}×{rows}: median {median:.1f} ms, 99th percentile {worst:.1f} ms")


if __name__ == "__main__":
    formula, proof = balanced(STEPS // 2)
    for size in ((80, 24), (140, 45)):
        steps("one branch", "calculus ill\ntheorem t: !a, b |- b", ["contract 1", "weaken 1"] * (STEPS // 2), *size)
        steps(
            "a side branch at each step",
            "calculus lk\ntheorem t: a |- a",
            ["cut with a", "init", "weaken 1"] * (STEPS // 3),
            *size,
        )
        steps("a balanced tree", f"calculus lk\ntheorem t: a |- {formula}", proof, *size)
