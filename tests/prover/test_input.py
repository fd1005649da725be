"""Files as people save them, limits on input, and output where there is little to write to."""

import os
import subprocess
import unicodedata

import pytest

from logics import limits
from logics.errors import InputError
from prover import text
from prover.files import read_source
from tests.helpers import PROVER, ROOT, Script, cli, rules_of

FILES = {
    "t.calc": 'calculus mine\nextends ill\nrule café "¡"\n    Γ |- A    Γ |- B\n    ---\n    Γ |- A & B\n',
    "t.prf": "calculus \"t.calc\"\ntheorem été: a', a' -o b |- b & b\n    café; auto\nqed\n",
    "t.p": "% é\nfof(a, axiom, a' -o b).\nfof(c, conjecture, a' -o b).\n",
    "t.txt": "é' -o b |- é' -o b\n",
}
FORMS = {
    "plain": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.replace("Γ", "G").replace("ill\nrule", "ill\ncontexts G\nrule").encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace("    ", "\t").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "pasted": lambda text: (
        text.replace("|-", "⟹").replace("-o", "−◦").replace("'", "’").replace('"t.calc"', "“t.calc”").encode()
    ),
    "minus": lambda text: text.replace("|-", "⟶").replace("-", "−").encode(),
}


@pytest.mark.filterwarnings("ignore:.*read as Windows-1252")
@pytest.mark.parametrize("form", FORMS)
def test_every_kind_of_file_in_every_form(tmp_path, form):
    from logics import catalogue
    from prover.problems.solver import statements_in
    from prover.problems.tptp import read_problem

    for name, content in FILES.items():
        (tmp_path / name).write_bytes(FORMS[form](content))
    assert rules_of(Script(f'load "{tmp_path}/t.prf"').theorem("été"))[-1] == "café"
    (hypothesis,), (goal,) = read_problem(read_source(tmp_path / "t.p"), catalogue.builtin("ill"))
    assert (hypothesis, goal.formula.head.name, goal.formula.args[0].head.name) == (goal, "$lolli", "a'")
    (problem,) = statements_in(read_source(tmp_path / "t.txt"))
    assert Script(f"calculus ill\ntheorem t: {problem.statement}").goals == ["é' ⊸ b ⊢ é' ⊸ b"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("⊢\n".encode() + b"\xe9", "mixes UTF-8"),
        (b"\xff\xfea", "UTF-16, but is damaged"),
        (b"PK\3\4\0\0abc\0def", "not a text file"),
    ],
)
def test_an_ambiguous_file_names_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        text.decode("f", data)


def capped(tmp_path, name, content):
    """`prover check` with little memory and time."""
    resource = pytest.importorskip("resource")

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    (tmp_path / name).write_text(content, encoding="utf-8")
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    return subprocess.run(
        [*PROVER, "check", name], cwd=tmp_path, capture_output=True, text=True, preexec_fn=cap, env=environment
    )


DOUBLING = "define d0 = a\n" + "".join(f"define d{n + 1} = d{n} * d{n}\n" for n in range(60))
TOWER = "define two f x = f (f x)\ntheorem t: p (two two two two two two s z)"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("t.prf", lambda: " " * (limits.FILE_BYTES + 1), "larger than the limit of 32 MB"),
        ("t.prf", lambda: "theorem t: " + "!" * 10**7 + "a", "nested more than"),
        ("t.prf", lambda: "theorem t: " + "a * " * 10**6 + "a", "nested more than"),
        ("t.prf", lambda: "theorem t: a\n" + "(" * 10**6 + "id" + ")" * 10**6, "nested more than"),
        ("t.prf", lambda: "theorem t: a\n" + "try " * 10**4 + "id", "nested more than"),
        ("t.prf", lambda: DOUBLING, "expand to more than"),
        ("t.prf", lambda: TOWER, "to normalise"),
        ("t.prf", lambda: "theorem t: p (" + "(\\x. x) " * 40 + "c)", "a type here has more than"),
        ("t.json", lambda: "[" * 10**6, "nested more than"),
    ],
    ids=["size", "prefixes", "chain", "brackets", "tacticals", "expansion", "reduction", "types", "json"],
)
def test_past_a_limit_the_refusal_is_clear(tmp_path, name, content, message):
    done = capped(tmp_path, name, content())
    assert done.returncode == 2
    assert message in done.stderr
    assert len(done.stderr) < 1000


def test_just_within_the_nesting_limit(tmp_path):
    term = "f (" * 20_000 + "c" + ")" * 20_000
    done = capped(
        tmp_path, "t.prf", f'calculus lk\ntheorem t: forall x. p x |- p ({term})\nauto 25\nqed\nexport "t.json"'
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert cli("check", tmp_path / "t.json").returncode == 0


def test_output_in_an_ascii_locale():
    variables = {"LC_ALL": "C", "PYTHONIOENCODING": "", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = cli(input="calculus B\ntheorem t: a * é |- é * a\ninitial\nhint\nauto\ntree\nhelp par_s\nqed\n", **variables)
    assert (done.stdout + done.stderr).isascii()
    assert "t is proved" in done.stdout
    assert "a * \\xe9" in done.stdout
    assert "\\u" not in done.stdout + done.stderr


@pytest.mark.parametrize("arguments", [["rules", "oll"], ["prove", "a |- a"], ["tutorial", "1"], ["solve", "-"], []])
def test_output_into_a_closed_pipe(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [*PROVER, *arguments], input=b"theorem t: a\n", stdout=writing, stderr=subprocess.PIPE, env=environment
    )
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_asking_for_the_c_locale_gives_ascii():
    done = cli("prove", "a * b |- b * a", LC_ALL="C", PYTHONIOENCODING="")
    assert (done.returncode, done.stdout.isascii()) == (0, True)
