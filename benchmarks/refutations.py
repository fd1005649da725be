"""No search may refute a statement that was grown with its proof: python benchmarks/refutations.py 100000 --jobs 2"""

import argparse
import gc
import sys
import time
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from prover import ProverWarning, collector
from tests.growing.cases import SUBJECTS, case_of
from tests.growing.judge import SECONDS, complaint, rulings

SEARCHERS, WORDS = ("auto", "dfs", "query"), ("provable", "unknown", "wrong")
BATCH = 10 * len(SUBJECTS)

Tally = Counter[tuple[str, str, str]]  # by subject, searcher and word

gc.set_threshold(*collector.SELDOM)  # as the command line does
warnings.simplefilter("ignore", ProverWarning)  # random formulas have idle quantifiers


def run(seeds: range, seconds: float) -> tuple[Tally, list[str], float]:
    tally, complaints, started = Tally(), [], time.process_time()
    for case in map(case_of, seeds):
        for ruling in rulings(case, seconds):
            tally[case.subject, ruling.searcher, ruling.word] += 1
            tally["all", ruling.searcher, ruling.word] += 1
            if ruling.word == "wrong":
                complaints.append(complaint(case, ruling))
    return tally, complaints, time.process_time() - started


def print_tally(tally: Tally) -> None:
    print(f"{'/'.join(WORDS):24}", *[f"{searcher:>18}" for searcher in SEARCHERS])
    for subject in [*SUBJECTS, "all"]:
        rows = [[tally[subject, searcher, word] for word in WORDS] for searcher in SEARCHERS]
        print(f"{subject:24}", *[f"{'/'.join(map(str, row)):>18}" for row in rows if any(row)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, help="how many statements")
    parser.add_argument("first", type=int, nargs="?", default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=SECONDS, help="for one search")
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.count)
    batches = [seeds[start : start + BATCH] for start in range(0, len(seeds), BATCH)]
    total, wrong, spent = Tally(), 0, 0.0
    with ProcessPoolExecutor(options.jobs) as pool:
        for tally, complaints, seconds in pool.map(partial(run, seconds=options.seconds), batches):
            total, wrong, spent = total + tally, wrong + len(complaints), spent + seconds
            for text in complaints:
                print(text, flush=True)
    print_tally(total)
    print(f"{len(seeds):,} statements, {wrong:,} wrong answers, {spent:.0f} s of processor time")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
