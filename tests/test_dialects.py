"""Programs in the syntax of the papers: Lolli, Forum and λProlog."""

import random
import re
from pathlib import Path

import pytest

from logics.errors import InputError, ProverError, Source
from logics.notation.elaborate import Elaborator
from prover.cli.check import check_file
from prover.dialects import languages
from prover.files import Files
from prover.render.lines import Screen, text_of
from prover.session.session import Session
from prover.session.workspace import Workspace

FOLDER = Path(__file__).parent.parent / "tutorials" / "programs"
EXAMPLES = ("switches.ll", "tickets.forum", "queue.mod")
MOD1 = "module mod1.\nkind item type.\ntype p,q item -> o.\np X :- q X.\n"
STACK = """module stack.
kind stack type -> type.
type empty stack A -> o.
type enter, remove A -> stack A -> stack A -> o.
local emp stack A.
local stk A -> stack A -> stack A.
empty emp.
enter X S (stk X S).
remove X (stk X S) S.
"""
INT_STACK = r"""module int_stack.
import stack.
type stack_test int -> int -> o.
stack_test A B :-
  sigma S1\(sigma S2\(sigma S3\(sigma S4\(sigma S5\
    (empty S1, enter 1 S1 S2, enter 2 S2 S3,
      remove A S3 S4, remove B S4 S5))))).
"""


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def answers(script, **files):
    """`x_ll` is the text of x.ll."""
    for name, text in files.items():
        Path(".".join(name.rsplit("_", 1))).write_text(text, encoding="utf-8")
    found = []
    session = Session(lambda message: message.kind == "answer" and found.append(text_of(message.lines)))
    session.run(Source("<test>", script))
    return found


def asked(suffix, program, *queries):
    return answers("\n".join([f'load "x.{suffix}"', *queries]), **{f"x_{suffix}": program})


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_example_gives_its_answers_however_it_is_saved_and_so_does_its_script(name, encoding):
    for path in FOLDER.glob(f"{Path(name).stem}.*"):
        text = path.read_text("utf-8").replace("\n", "\r\n")
        text = text if encoding == "utf-8" else text.replace("-", "−").replace(" ", "\u00a0").replace("fl", "ﬂ")
        Path(path.name).write_bytes(text.encode(encoding))
    expected = re.findall(r"^\?-.*% (.*)$", (FOLDER / name).read_text("utf-8"), re.MULTILINE)
    assert answers(f'load "{name}"\nsave "saved.prf"') == answers('load "saved.prf"') == expected != []


def test_accumulate_is_as_if_the_module_were_typed_there():
    mod2 = "module mod2.\naccumulate mod1.\ntype a item.\nq a.\n"
    mod3 = MOD1.replace("mod1", "mod3") + "type a item.\nq a.\n"
    script = 'load "mod2.mod"\n?- p a.\nload "mod3.mod"\n?- p a.\nquery mod2 ; |- p X'
    assert answers(script, mod1_mod=MOD1, mod2_mod=mod2, mod3_mod=mod3) == ["yes", "yes", "X = a"]


def test_import_lends_clauses_to_bodies_only():
    script = 'load "int_stack.mod"\n?- stack_test A B.\nmore\n?- sigma S\\ empty S.'
    assert answers(script, stack_mod=STACK, int_stack_mod=INT_STACK) == ["A = 2, B = 1", "no", "no"]


def test_no_answer_mentions_a_local_constant():
    assert asked("mod", STACK, "?- empty S.", "?- sigma S\\ empty S.") == ["no", "yes"]
    with pytest.raises(InputError, match="emp is local to the module x"):
        asked("mod", STACK, "?- empty emp.")


def test_an_imported_module_stays_polymorphic_and_comes_first():
    lists = "type app list A -> list A -> list A -> o.\napp [] K K.\napp [X|L] K [X|M] :- app L K M.\nwho inner."
    main = "import lists.\ntype a s.\ntype b t.\nwho outer.\ngo K M W :- app [a] [a] K, app [b] [] M, who W."
    found = answers('load "m.mod"\n?- go K M W.\nmore', lists_mod=lists, m_mod=main)
    assert found == [f"K = a :: a :: nil, M = b :: nil, W = {who}" for who in ("inner", "outer")]


def test_feltys_higher_order_programs():
    program = r"""
type append list A -> list A -> list A -> o.
append nil K K.
append (X :: L) K (X :: M) :- append L K M.
type mapped (A -> B -> o) -> list A -> list B -> o.
mapped P nil nil.
mapped P (X :: L) (Y :: K) :- P X Y, mapped P L K.
type age person -> int -> o.
age bob 23. age sue 24. age ned 23.
forsome P (X :: L) :- P X ; forsome P L.
sublist P (X::L) (X::K) :- P X, sublist P L K.
sublist P (X::L) K :- sublist P L K.
sublist P nil nil.
male bob. male ned.
reverse L K :- pi rv\ (rv nil K => (pi X\ pi L\ pi K\ (rv (X::L) K :- rv L (X::K))) => rv L nil).
"""
    assert asked("mod", program, r"?- pi y\ append (1::2::nil) y (H y).") == ["H = λx. 1 :: 2 :: x"]
    assert len(asked("mod", program, "query all x ; |- mapped age L (23::23::24::nil)")) == 4
    sublists = asked("mod", program, "?- sublist male (ned::bob::sue::nil) L.", *["more"] * 4)
    assert sublists == ["L = ned :: bob :: nil", "L = ned :: nil", "L = bob :: nil", "L = nil", "no"]
    queries = "?- reverse (1::2::nil) K.", "?- forsome male [sue, ned].", "?- male X, X = ned."
    assert asked("mod", program, *queries) == ["K = 2 :: 1 :: nil", "yes", "X = ned"]


def test_infix_declarations_and_names_that_scripts_reserve():
    program = r"""infixl or 4. infixl and 5. infix --> 3. type forall (i -> form) -> form.
infixr :: 5. type nil list B.
same X X. left (A --> B) A. end.
"""
    queries = "?- same (a or b and c or d) X.", r"?- left (forall p --> a) X, end."
    first, second = asked("mod", program, *queries)
    assert first == "X = or (or a (and b c)) d"
    assert second.startswith("X = forall' ")


def test_hodas_and_millers_programs():
    prover = """pv (A and B) :- pv A & pv B.
pv (A imp B) :- hyp A -o pv B.
pv G :- hyp (A and B), (hyp A -o hyp B -o pv G).
pv G :- hyp false, erase.
pv G :- hyp G, erase.
"""
    assert asked("ll", prover, "?- pv ((p and q) imp (q and p)).", "?- pv (p imp q).") == ["yes", "no"]
    gaps = r"""sent P1 P2 :- bang (np P1 P0), vp P0 P2.
vp P1 P2 :- tv P1 P0, np P0 P2.
np P1 P2 :- pn P1 P2.
rel (whom::X) Y :- (all z\ np z z) -o sent X Y.
pn (bob::L) L. pn (ann::L) L. tv (married::L) L.
?- rel (whom::bob::married::nil) nil.
?- rel (whom::bob::married::ann::nil) nil.
"""
    assert asked("ll", gaps) == ["yes", "no"]


def test_linear_clauses_are_used_exactly_once():
    assert asked("ll", "LINEAR a.\nb.", "?- a, b, b.", "?- a, a.", "?- b.") == ["yes", "no", "no"]
    assert asked("ll", "LINEAR a. LINEAR c.\ntest :- (a, c) & b.\nb :- c & (out, c).", "?- test.") == ["no"]
    forum = "linear a | b.\nc o-- neg (neg top @ bot)."
    assert asked("forum", forum, "?- a, b.", "?- b | a.", "?- a.") == ["yes", "yes", "no"]


@pytest.mark.parametrize(
    ("suffix", "text", "word", "message"),
    [
        ("mod", "norm M N :- red1 M P, !, norm P N.", "!", "the cut"),
        ("mod", "len N :- len M, N is M + 1.", "is", "arithmetic"),
        ("mod", "p N :- N > 0.", ">", "arithmetic"),
        ("mod", "p :- not q.", "not", "negation"),
        ("ll", 'db :- write "Command: ", read C.', "write", "output"),
        ("forum", "?- nl.", "nl", "output"),
        ("ll", 'p "a".', '"a"', "no strings"),
        ("ll", "p(a, b).", "a, b", "curried"),
        ("ll", "p :- q\nr :- s.", "q", "full stop is missing"),
        ("ll", "p :- (a ; b) -o c.", "a ; b", "needs a clause"),
        ("ll", "p a. ?- q, p.", "p", "type error"),
        ("mod", "type p int -> o. p (x\\ x).", "x\\ x", "type error"),
        ("mod", "kind a type. type p b -> o.", "b", "no kind b"),
        ("mod", "p :- a, b ; c.", ";", "add parentheses"),
        ("forum", "p o-- a x b | c.", "|", "add parentheses"),
        ("forum", "p o-- twice neg a.", "neg", "exactly one argument"),
        ("mod", "accumulate x.", "x", "cycle"),
        ("mod", "import absent.", "absent", "cannot read"),
        ("mod", "accumulate mod1. type p int -> o.", "p", "another type"),
        ("mod", "infixl ++ 4. infixr ++ 4.", "++", "another infix"),
        ("mod", "p. /* q.", "/*", "no closing"),
        ("sig", "p a.", "p", "only declarations"),
    ],
)
def test_an_error_is_at_its_place_in_the_users_file(suffix, text, word, message):
    Path("mod1.mod").write_text(MOD1)
    with pytest.raises(InputError, match=message) as caught:
        asked(suffix, f"% first line\n{text}")
    assert (caught.value.span.source.name, caught.value.span.line, caught.value.span.text) == (f"x.{suffix}", 2, word)


def test_a_program_may_define_what_would_be_impure():
    assert asked("ll", "read book.\ntype X t :- read X.", "?- type X t.") == ["X = book"]


@pytest.mark.parametrize(
    "text", ["%" * (languages.CHARACTERS + 1), "a. " * (languages.SENTENCES + 1), "(" * 9000, "a :- " * 9000], ids=len
)
def test_what_is_past_a_limit_is_refused(text):
    with pytest.raises(InputError, match="the limit of"):
        asked("ll", text)


def test_undo_forgets_the_file_and_check_sums_it_up():
    with pytest.raises(ProverError, match="none is loaded"):
        asked("ll", "a.", "undo", "?- a.")
    with pytest.raises(InputError, match="would not load"):
        asked("ll", "a.", 'save "x.ll"')
    checked = check_file(Path("x.ll"), Screen(), True, "plain", Workspace())
    assert checked.summary() == "x.ll: a Lolli program, with 1 clause"


def mutated(text, chance):
    words = re.findall(r"\s+|\w+|[-:=>]+|.", re.sub(r"%.*|\?-.*", "", text))
    extra = [*"()[]|.,;\\!_&@?=λ∀⊸\"'", " x ", "pi ", "all ", "local ", "infix ", "=>", "::", "top", "1", "end", "nil"]
    for _ in range(chance.randint(1, 2)):
        place = chance.randrange(len(words))
        words[place : place + chance.randint(0, 2)] = [chance.choice(chance.choice([words, extra, [""]]))]
    return "".join(words)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_damaged_program_is_refused_in_its_own_file_or_means_what_its_script_does(name, rounds=40):
    chance, text = random.Random(name), (FOLDER / name).read_text("utf-8")
    more = {"switches.ll": "p true :- true.", "queue.mod": STACK + "p :- pi x\\ (q x => r fail ; true)."}
    text, places = text * (name != "queue.mod") + more.get(name, ""), set()
    for _ in range(rounds):
        source, session = Source(name, mutated(text, chance)), Session(files=Files())
        try:
            session.run(source)
        except InputError as error:
            places.add(error.span.source is source and error.span != (source, 0, 0))
        else:
            script = "\n".join(line.command.span.text for line in session.script())
            again = Session()
            again.run(Source("<saved>", script))
            assert meaning(again) == meaning(session), source.text
    assert places == {True}


def meaning(session):
    workspace = session.workspace
    elaborator = Elaborator(workspace.calculus.notation, workspace.vocabulary)
    clauses = [clause for name in sorted(workspace.programs) for _, clause in workspace.programs[name]]
    return [build() for build in [elaborator.add(elaborator.closed(clause)) for clause in clauses]]
