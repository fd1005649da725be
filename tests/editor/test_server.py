import json
import re
import subprocess
import sys

import pytest
from lsprotocol.types import DiagnosticSeverity as Severity

from prover.web.site import _sources
from tests.editor.client import Editor
from tests.helpers import ENDLESS

pytestmark = pytest.mark.xdist_group("editor")

SWAP = "calculus ill\ntheorem swap: a * b |- b * a\n  tensor_l\n  tensor_r\n  all init\nqed\n"
RULES = 'calculus mine\nextends ill\n\nrule magic "M"\n  ------\n  Γ |- A\n'


@pytest.fixture(scope="module")
def editor():
    editor = Editor()
    yield editor
    assert editor.close() == 0


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a script.prf"


def place(found):
    return found.range.start.line, found.range.start.character, found.range.end.character


def test_errors_come_and_go_and_hide_no_later_theorem(editor, path):
    assert editor.type(path, SWAP) == []
    later = "theorem b: a * b |- b * a\nuse swap\nqed\ntheorem c: a |- (\nqed\ntheorem d: a |- a\n"
    found = editor.type(path, SWAP.replace("tensor_l", "tensr_l") + later)
    assert [(d.range.start.line, d.severity) for d in found] == [
        (2, Severity.Error),
        (8, Severity.Warning),
        (9, Severity.Error),
        (11, Severity.Error),
    ]
    assert "did you mean tensor_l" in found[0].message
    assert "not checked" in editor.at("hover", path, 3, 3).contents.value
    assert editor.type(path, SWAP) == []


def test_places_are_those_of_the_editors_own_text(editor, path):
    line = "theorem t: 𝒜 −◦ e\u0301\u200b, ﬁ |- ) % x"
    (error,) = editor.type(path, f"\ufeffcalculus ill % \u2028 \f\r\n{line}\r\nqed\r\n")
    assert place(error) == (1, line.index(")") + 1, line.index(")") + 2)


def test_hover_and_completion(editor, path):
    editor.type(path, SWAP)
    before, after, rule = editor.at("hover", path, 2, 4).contents.value.split("```\n\n```")
    assert "a ⊗ b ⊢ b ⊗ a" in before and "a, b ⊢ b ⊗ a" in after and "⊗L" in rule
    assert "the kernel checked" in editor.at("hover", path, 5, 0).contents.value
    assert editor.at("hover", path, 99, 99) is None
    editor.send(path, SWAP[: SWAP.index("sor_r")])
    items = editor.at("completion", path, 3, 5)
    assert items[0].label.startswith("tensor_r") and place(items[0].text_edit) == (3, 2, 5)
    assert not any(item.label.startswith("tensor_l") for item in items)
    editor.send(path, SWAP + "theorem u: a |- a\nuse ")
    assert [item.label for item in editor.at("completion", path, 7, 4)] == ["swap"]


def test_definitions(editor, path):
    (library := path.with_name("lib.prf")).write_text(SWAP + "tactic go = auto\n", encoding="utf-8")
    editor.type(path, 'load "lib.prf"\ndefine d = a * b\ntheorem t: d |- b * a\nuse swap | go | init\nqed\n')
    found = [editor.at("definition", path, *at) for at in ((0, 8), (2, 11), (3, 5), (3, 12), (3, 17))]
    assert [(f.uri, place(f)) for f in found[:4]] == [
        (library.as_uri(), (0, 0, 0)),
        (path.as_uri(), (1, 7, 8)),
        (library.as_uri(), (1, 8, 12)),
        (library.as_uri(), (6, 7, 9)),
    ]
    assert found[4].uri.endswith("calculi/ill.calc") and place(found[4])[1:] == (5, 9)
    assert editor.at("definition", path, 2, 16) is None


def test_highlighting(editor, path):
    editor.type(path, "calculus ill\ntheorem t: 𝒜 |- 𝒜\n  init % c")
    data = editor.request("semanticTokens/full", path).data
    kinds = editor.capabilities.semantic_tokens_provider.legend.token_types
    found = [(*data[n : n + 3], kinds[data[n + 3]]) for n in range(0, len(data), 5)]
    assert found[2] == (1, 0, 7, "keyword")
    assert found[-3:] == [(0, 2, 2, "variable"), (1, 2, 4, "method"), (0, 5, 3, "comment")]


@pytest.mark.parametrize(
    "steps", ["  auto % why", "  tensor_l; tensor_r; auto", "  tensor_l; tensor_r\n  auto\n  init"]
)
def test_auto_is_replaced_by_steps_that_check(editor, path, steps):
    lines = [*SWAP.split("\n")[:2], *steps.split("\n"), "qed"]
    number = next(number for number, line in enumerate(lines) if "auto" in line)
    editor.type(path, "\r\n".join(lines))
    at = {"line": number, "character": 0}
    (action,) = editor.request("codeAction", path, range={"start": at, "end": at}, context={"diagnostics": []})
    (edit,) = action.edit.changes[path.as_uri()]
    _, start, end = place(edit)
    lines[number] = lines[number][:start] + edit.new_text + lines[number][end:]
    assert "auto" not in lines[number] and not re.search("(?<!\r)\n", edit.new_text)
    assert editor.type(path, "\r\n".join(lines)) == []


def test_a_rule_file_is_checked_and_its_scripts_follow_it_unsaved(editor, path):
    rules = path.with_name("mine.calc")
    assert editor.type(rules, RULES) == []
    assert editor.type(path, 'calculus "mine.calc"\ntheorem t: a |- b\nmagic\nqed\n') == []
    assert place(editor.at("definition", path, 2, 1)) == (3, 5, 10)
    assert "Γ ⊢ A" in editor.at("hover", rules, 3, 6).contents.value
    assert editor.request("semanticTokens/full", rules).data[:4] == (0, 0, 8, 2)
    (error,) = editor.type(rules, RULES.replace("rule", "rul"))
    (inherited,) = editor.diagnostics(path)
    assert place(error) == place(inherited.related_information[0].location) == (3, 0, 3)


def test_nothing_is_written(editor, path):
    path.with_name("lib.prf").write_text(SWAP + 'save "1.prf"\nexport "2.txt"\n', encoding="utf-8")
    found = editor.type(path, 'load "lib.prf"\nsave "3.prf"\nexport swap "4.tex"\n')
    assert [d.severity for d in found] == [Severity.Hint] * 2
    assert [file.name for file in path.parent.iterdir()] == ["lib.prf"]


def test_a_slow_command_holds_up_no_hover_and_an_edit_cancels_it(editor, path):
    endless = f"calculus lk\ntheorem t: {ENDLESS}\n"
    editor.send(path, endless + "auto 600\n")
    (running,) = editor.diagnostics(path, is_final=False)
    assert running.message.startswith("still running") and running.range.start.line == 2
    assert "1 goal" in editor.at("hover", path, 2, 1).contents.value
    assert [d.message for d in editor.type(path, endless + "admit\n")] == ["t is admitted, not proved"]


def test_malformed_messages_are_refused_and_the_output_is_only_messages():
    def message(method, params, **more):
        return json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()

    bodies = [
        message("initialize", {"capabilities": {}}, id=1),
        *(b"{not json", b"[1]", b"{}", b'"\xff"'),
        message("textDocument/hover", {"position": 3}, id=2),
        message("no/such", {}, id=3),
        message("textDocument/didChange", {"textDocument": {"uri": "file:///x", "version": 1}, "contentChanges": []}),
        message("shutdown", None, id=4),
    ]
    sent = b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies)
    done = subprocess.run([sys.executable, "-m", "prover", "lsp"], input=sent, capture_output=True, timeout=60)
    first, *replies = re.split(rb"Content-Length: \d+\r\n(?:.+\r\n)?\r\n", done.stdout)
    codes = [(reply["id"], reply.get("error", {}).get("code")) for reply in map(json.loads, replies)]
    assert codes == [(1, None), (None, -32700), (None, -32700), (2, -32602), (3, -32601), (4, None)]
    assert (first, done.returncode) == (b"", 0) and b"Traceback" not in done.stderr


def test_the_site_does_not_ship_the_server():
    names = [name for name, _ in _sources()]
    assert "prover/text.py" in names and not any(name.startswith("prover/editor") for name in names)
