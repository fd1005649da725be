import pytest

from tests.helpers import ROOT, Script, cli, rules_of

EXAMPLES = ROOT / "tutorials" / "calculi"
BASE = """calculus mine
connectives tensor forall
zone Γ multiset
zone C formula
judgement goal: Γ |- C
statement Γ |- C
"""
MODED = BASE.replace("Γ |- C\ns", "Γ |- C \\ O\ns") + "  starts Γ |- C \\ ·\nzone O output\ncontexts M\n"


@pytest.mark.parametrize("name", ["gentzen", "lambek", "affine"])
def test_the_examples_check(name):
    done = cli("check", EXAMPLES / f"{name}.prf")
    assert (done.returncode, done.stderr) == (0, "")


def test_a_users_calculus_gets_lazy_splits_hints_help_and_messages():
    script = Script(f'calculus "{EXAMPLES}/lambek.calc"\ntheorem t: s / np, np, np |- s')
    assert script.run("hint").split()[0] == "over_l"
    assert "L, B / A, Γ, R ⊢ C" in script.run("help over_l")
    message = script.error("under_l")
    assert "it needs a formula A \\ B among the words (on the left)" in message
    assert "looks for its argument on its left" in message
    script.run("over_l")
    assert script.goals == ["{np}, {np} ⊢ np", "s, {np}, {np} ⊢ s"]
    assert "dfs tried every way" in script.error("all dfs")


def test_an_extension_keeps_the_rules_of_its_parent():
    script = Script(f'calculus "{EXAMPLES}/affine.calc"\ntheorem t: a, b |- 1 * a\ndfs 0\nqed')
    assert {"weaken", "tensor_r"} <= set(rules_of(script.theorem()))


def test_search_does_not_assume_that_an_extension_eliminates_cut(tmp_path):
    rules = 'connective doom constant "doom"\nrule doomed\n  ---\n  doom |- 0\n'
    (tmp_path / "more.calc").write_text("calculus more\nextends ill\n" + rules)
    assert cli("prove", "-c", tmp_path / "more.calc", "--tactic", "dfs 0", "doom |- z").stdout.startswith("provable")
    assert cli("prove", "-c", tmp_path / "more.calc", "--tactic", "dfs 0", "a |- z").stdout.startswith("unknown")


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        (BASE + "rule r\n  Γ |- B\n  ---\n  Γ |- A", "8:8", "nothing binds B"),
        (BASE + "rule r\n  Σ |- A\n  ---\n  Γ |- A", "8:3", "unknown zone or variable Σ"),
        (BASE + "judgement two: Γ ; Δ |- C", "7:20", "unknown zone Δ"),
        (BASE + "rule r\n  ---\n  Γ ; Γ1 |- A", "9:3", "the zones of no judgement"),
        (BASE + "rule r\n  Γ |- A\n  Γ |- A", "7:1", "a line of dashes"),
        (BASE + "rule r\n  ---\n  Γ |- A, B", "9:8", "exactly one formula"),
        (BASE + "rule r\n  ---\n  Γ |- A & B", "9:10", "mine has no connective &"),
        (BASE + "rule r\n  ---\n  Γ |- forall x. A", "9:18", "as in A(x)"),
        (BASE + "rule r\n  ---\n  Γ |- A\n  if A not in Γ", "10:3", "wrong mode"),
        (BASE + "rule try\n  ---\n  Γ |- A", "7:6", "a word of the script language"),
        (BASE + "zone Δ bag", "7:8", "bag is not a kind of zone"),
        (BASE + "zoen Δ set", "7:1", "did you mean zone?"),
        (BASE + 'connective x infix left 50 "*"', "7:1", "* already spells tensor"),
        (BASE + "format 3", "7:1", "reads up to 2"),
        (MODED + "rule r\n  M |- A \\ O    Γ |- B \\ M\n  ---\n  Γ |- A * B \\ O", "11:3", "wrong mode: M is needed"),
        (MODED + "rule r\n  ---\n  Γ |- A \\ O", "12:12", "nothing binds O"),
        ('calculus mine\nextends "mine.calc"', "2:9", "in a cycle"),
        ("", "1:1", "begins with its name"),
    ],
    ids=range(18),
)
def test_a_mistake_is_reported_at_its_line(tmp_path, text, place, message):
    (tmp_path / "mine.calc").write_text(text, encoding="utf-8")
    error = Script().error(f'calculus "{tmp_path}/mine.calc"')
    assert f"mine.calc:{place}: " in error
    assert message in error


DYADIC = """calculus dyadic
connectives dual whynot
zone Θ set
zone Γ multiset
judgement goal: |- Θ ; Γ
statement |- Θ ; Γ
rule ax
  ---
  |- Θ ; a, a^
"""
MODAL = """calculus k
connectives box
zone Γ multiset
zone C formula
contexts Σ
judgement goal: Γ |- C
statement Γ |- C
rule k
  Σ |- A
  ---
  Γ, []Σ |- []A
"""


def in_calculus(tmp_path, rules, commands):
    (tmp_path / "mine.calc").write_text(rules, encoding="utf-8")
    return Script(f'calculus "{tmp_path}/mine.calc"\n{commands}')


def test_a_dyadic_sequent_keeps_its_turnstile_and_leaves_off_its_set(tmp_path):
    assert in_calculus(tmp_path, DYADIC, "theorem t: |- a, b").goals == ["⊢ · ; a, b"]
    assert in_calculus(tmp_path, DYADIC, "theorem t: |- a ; b").goals == ["⊢ a ; b"]


def test_split_says_what_the_only_premise_keeps(tmp_path):
    script = in_calculus(tmp_path, MODAL, "theorem t: []a, []b, c |- []a\nk split 2")
    assert script.goals == ["b ⊢ a"]
    script.run("undo")
    assert "c cannot go where this split" in script.error("k split 3")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("", "", "the calculus user:k, with 1 rule"),
        ("---", "--- K", "a label goes after the name"),
        ("|- []A", "|- A -> A", "`connectives implies`"),
        ("connectives box", "connectives []", "The choices are tensor, par"),
    ],
)
def test_check_reads_a_rule_file(tmp_path, old, new, message):
    (tmp_path / "k.calc").write_text(MODAL.replace(old, new), encoding="utf-8")
    done = cli("check", tmp_path / "k.calc")
    assert message in done.stdout + done.stderr
    assert done.returncode == (2 if old else 0)
