"""Edits near the end of a 2,000-step script, through a real client: python benchmarks/editor.py"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.editor.client import Editor

STEPS, ROUNDS, TARGET = 2000, 20, 0.2


def one_proof(last: str) -> str:
    steps = "contract 1\nweaken 1\n" * (STEPS // 2 - 1)
    return f"calculus ill\ntheorem t: !a, b |- b\n{steps}weaken\n{last}\nqed\n"


def many_proofs(last: str) -> str:
    proofs = [f"theorem t{n}: a * b |- b * a\ntensor_l\ntensor_r\ninit\ninit\nqed\n" for n in range(STEPS // 4)]
    return "calculus ill\n" + "".join(proofs).removesuffix("init\nqed\n") + f"{last}\nqed\n"


def measure(editor: Editor, path: Path, script) -> float:
    """Each round breaks the last step and mends it, after which the kernel checks the whole proof."""
    started = time.perf_counter()
    assert editor.type(path, script("init")) == []
    print(f"{path.stem}: opened in {time.perf_counter() - started:.2f} s")
    time.sleep(1)  # before the first key, in which a new server reads the built-in calculi
    line = script("init").count("\n") - 2
    tasks = {
        "an edit that breaks it": lambda: len(editor.type(path, script("ini"))) == 1,
        "an edit that mends it": lambda: editor.type(path, script("init")) == [],
        "hover": lambda: editor.at("hover", path, line, 1),
        "completion": lambda: editor.at("completion", path, line, 1),
        "highlighting": lambda: editor.request("semanticTokens/full", path),
    }
    times: dict[str, list[float]] = {name: [] for name in tasks}
    for _ in range(ROUNDS):
        for name, task in tasks.items():
            started = time.perf_counter()
            assert task(), name
            times[name].append(time.perf_counter() - started)
    for name, samples in times.items():
        print(f"  {name}: median {statistics.median(samples) * 1000:.0f} ms, slowest {max(samples) * 1000:.0f} ms")
    return max(max(samples) for name, samples in times.items() if "edit" in name)


if __name__ == "__main__":
    editor = Editor()
    with tempfile.TemporaryDirectory() as folder:
        slowest = max(measure(editor, Path(folder, f"{s.__name__}.prf"), s) for s in (one_proof, many_proofs))
    editor.close()
    sys.exit(f"an edit takes more than {TARGET * 1000:.0f} ms" if slowest > TARGET else 0)
