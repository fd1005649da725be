import json

import pytest

from tests.helpers import cli


@pytest.mark.parametrize(
    ("script", "status", "message"),
    [
        ("theorem t: a |- a\n  decide; initial\nqed", 0, ""),
        ("theorem t: a |- b\n  decide; initial\nqed", 1, "t.prf:2:11: initial does not apply"),
        ("theorem t: a |- a\nadmit", 1, "t.prf:2:1: t is admitted"),
        ("theorem t: a |- a\n  decide", 1, "t.prf:1:9: the proof of t is not finished"),
        ("theorem t: a |- a a", 2, "t.prf:1:17: type error"),
        ("calculus forun", 2, "t.prf:1:10: unknown calculus forun; did you mean forum?"),
    ],
)
def test_check(tmp_path, script, status, message):
    (tmp_path / "t.prf").write_text(script)
    done = cli("check", "t.prf", cwd=tmp_path)
    assert (done.returncode, done.stderr[: len(message)]) == (status, message)


def test_check_for_machines(tmp_path):
    (tmp_path / "t.prf").write_text("theorem t: a |- a\ndfs\nqed\ntheorem u: a |- b\n  dfs\n")
    (report,) = json.loads(cli("check", "--json", tmp_path / "t.prf").stdout)
    assert report["theorems"] == [{"name": "t", "calculus": "forum", "rule_file": None, "status": "proved"}]
    assert (report["ok"], report["errors"][0]["line"], report["errors"][0]["column"]) == (False, 5, 3)


@pytest.mark.parametrize(
    ("statement", "word", "status"),
    [("a |- a", "provable", 0), ("a |- b", "unprovable", 1), ("!a |- a * a * b", "unknown", 1)],
)
def test_prove(statement, word, status):
    done = cli("prove", "-c", "ill", "--tactic", "dfs 1", statement)
    assert (done.stdout.splitlines()[0], done.returncode) == (word, status)


def test_solve_keeps_the_order_and_goes_on_after_an_error_or_a_timeout():
    problems = "a |- a\n% a comment\na |- (\n!(a -o a * a), !(a -o b), a |- c\na |- b\n"
    done = cli("solve", "-c", "ill", "--tactic", "dfs 40", "--timeout", 1.5, "--jobs", 2, "-", input=problems)
    rows = [line.split("\t") for line in done.stdout.splitlines()]
    assert [row[0] for row in rows] == ["provable", "error", "unknown", "unprovable"]
    assert (rows[3][2], done.returncode) == ("a |- b", 2)
    assert done.stderr.startswith("<stdin>:3:7: ")


def test_the_console_reads_a_pipe_and_goes_on_after_an_error():
    done = cli(input="theorem t: a |- a\npar_r\ndecide;\n  initial\nqed\n")
    assert "t is proved" in done.stdout
    assert (done.returncode, done.stderr[:13]) == (1, "<stdin>:2:1: ")
    assert "\033" not in done.stdout


def test_bad_usage():
    assert "did you mean check?" in cli("chek").stderr
    assert cli("prove").returncode == cli("check", "missing.prf").returncode == 2


def test_the_console_says_what_an_error_kept_from_running(tmp_path):
    (tmp_path / "s.prf").write_text("theorem t: a |- a\nfoo\nauto\nqed\n")
    assert "Not run: the 2 commands after it" in cli(tmp_path / "s.prf").stderr


def test_help_groups_every_command_by_its_purpose():
    from prover.cli.main import prover

    shown = cli("--help").stdout
    assert "To teach:" in shown
    assert all(f"\n  {name} " in shown for name, command in prover.commands.items() if not command.hidden)
    assert "To run logic programs\n  program NAME" in cli(input="help\n").stdout
