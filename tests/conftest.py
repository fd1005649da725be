import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from prover import collector

gc.set_threshold(*collector.SELDOM)  # as the command line does
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of some hundred child processes compiles the project anew

settings.register_profile(
    "seeded", max_examples=60, derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.register_profile("long", max_examples=3_000, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """History, journals and progress go to a folder of the test's own."""
    monkeypatch.setenv("PROVER_STATE", str(tmp_path / "state"))


@pytest.fixture
def start(tmp_path):
    """Starts the prover on a terminal, and waits for the text `first`."""
    from tests.terminal import Terminal

    terminals = []

    def make(*arguments, first="forum>", **options):
        terminals.append(Terminal(*arguments, cwd=tmp_path, **options))
        return terminals[-1].wait(first)

    yield make
    for terminal in terminals:
        terminal.child.close(force=True)


@pytest.fixture
def small_limits(monkeypatch):
    for name in ("TACTIC_STEPS", "QUERY_STEPS", "SEARCH_STEPS"):
        monkeypatch.setattr(f"logics.limits.{name}", 1500)
