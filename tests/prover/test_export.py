import json
import os
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from logics import catalogue
from logics.errors import ProverError, Source
from prover.export import json_check
from prover.export.formats import FORMATS, Options, render
from prover.render.lines import width
from tests.helpers import ROOT, Script, cli, nodes, proving, rules_of
from tests.statements import EXPONENTIALS, statements
from tests.tactics.test_auto import LOGICS

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="TeX is not installed")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DRAWN = [extension for extension in FORMATS if extension != ".v"]  # Rocq takes only theorems
AWKWARD = "forall x_1. p_q' x_1 α, Δ'' é 名, r Β µ ά größe ł x² ℕ 𝒜₁, 0 |- (exists y. p_q' y α) * top"
ODD_CALCULUS = r"""calculus odd "<b>$5 & 100%</b>"
connective join infix left 50 "</script>#$" latex "\input{/dev/null}\typeout{ESCAPED}"
connective star prefix "⋆" latex "\star"
zone Γ multiset
zone C formula
judgement goal: Γ |- C
statement Γ |- C
rule any "<img src=x> #x $y$ \end{document} {_^~"
  ---
  Γ |- C
"""


def exported(script, name, folder, options=""):
    script.run(f'export "{folder / name}" {options}')
    return (folder / name).read_bytes()


def reread(text):
    source = Source("t.json", text)
    return json_check.verified(source)[1]


def odd_proof(folder):
    (folder / "odd.calc").write_text(ODD_CALCULUS, encoding="utf-8")
    return proving(f'"{folder}/odd.calc"', "a </script>#$ ⋆b |- c", "any\nqed")


def pigeonhole(holes):
    places = [r" \/ ".join(f"p{n}_{h}" for h in range(holes)) for n in range(holes + 1)]
    clashes = [rf"p{m}_{h} /\ p{n}_{h}" for h in range(holes) for n in range(holes + 1) for m in range(n)]
    return f"{', '.join(places)} |- " + r" \/ ".join(clashes)


@pytest.mark.parametrize("calculus", LOGICS)
def test_json_and_scripts_give_the_derivation_back(calculus, tmp_path):
    logic, proved = LOGICS[calculus], 0
    for statement in statements(logic, 25, seed=8, exponentials=logic in EXPONENTIALS):
        try:
            script = proving(calculus, statement, "auto 0.3\nqed")
        except ProverError:
            continue
        proved += 1
        assert reread(exported(script, "t.json", tmp_path).decode()).size == script.theorem().size
        text = exported(script, "t.prf", tmp_path).decode()
        assert rules_of(Script(text).theorem()) == rules_of(script.theorem()), statement
    assert proved >= 3


@pytest.mark.parametrize("path", sorted((ROOT / "tutorials").glob("[cp]*/*.prf")), ids=lambda path: path.stem)
def test_typed_and_higher_order_derivations_come_back(path, tmp_path):
    script = Script(f'load "{path}"')
    if script.session.workspace.last is None:
        assert path.stem == "lolli-early-failure"  # all its queries fail
        return
    size = script.session.workspace.last.theorem.size
    assert reread(exported(script, "t.json", tmp_path).decode()).size == size
    exported(script, "t.prf", tmp_path)
    assert Script(f'load "{tmp_path}/t.prf"').session.workspace.last.theorem.size == size


def test_an_open_proof_in_every_format(tmp_path):
    script = proving(
        "ill", "a, b, p c |- (a * exists x. p x) * b", "tensor_r\ngoal 2\ninit\ntensor_r\ngoal 2\nexists_r"
    )
    written = {extension: exported(script, f"t{extension}", tmp_path) for extension in DRAWN}
    for extension in (".txt", ".tex", ".html", ".json"):
        assert written[extension].count(b"(open)") == 2
    assert Script(written[".prf"].decode().replace("admit", "all init\nqed")).theorem().size == 6
    with pytest.raises(ProverError, match="2 goals still open"):
        reread(written[".json"].decode())
    assert (written[".pdf"][:5], written[".png"][1:4]) == (b"%PDF-", b"PNG")
    assert ElementTree.fromstring(written[".svg"]).tag.endswith("svg")


def test_text_is_aligned_by_display_width_and_can_be_ascii(tmp_path):
    script = proving("ill", "名前 |- 名前 & 名前", "with_r; init\nqed")
    _, premises, bar, _ = exported(script, "t.txt", tmp_path).decode().splitlines()
    assert width(bar.split()[0]) == width(premises) > len(premises)
    assert exported(proving("B'", "a * b |- b * a", "auto\nqed"), "t.txt", tmp_path, "ascii").isascii()


def test_a_wide_tree_becomes_an_outline_and_long_zones_get_names(tmp_path):
    script = proving("lk", pigeonhole(2), "auto\nqed")
    lines = exported(script, "t.txt", tmp_path).decode().splitlines()
    assert max(map(width, lines)) <= 160
    assert any(re.match(r" *- .* by ∨L$", line) for line in lines)
    assert any(re.match("Δ[₀-₉]+ = ", line) for line in lines)


def test_a_large_proof_is_cut_into_parts_and_keeps_its_sharing(tmp_path, monkeypatch):
    monkeypatch.setattr("prover.export.typeset._MOST_IN_ONE_IMAGE", 100)
    script = proving("lj", pigeonhole(4), "auto\nqed")
    assert len(json.loads(exported(script, "t.json", tmp_path))["nodes"]) == len(nodes(script.theorem())) + 1
    assert 'href="#Π₁"' in exported(script, "t.html", tmp_path).decode()
    assert "holds at most" in script.error(f'export "{tmp_path}/t.png"')


def test_a_context_that_changes_slowly_is_named_in_blocks(tmp_path):
    chain = ", ".join(f"p{n} -o p{n + 1}" for n in range(60))
    lines = exported(proving("ill", f"p0, {chain} |- p60", "auto\nqed"), "t.txt", tmp_path).decode().splitlines()
    assert max(map(len, lines)) < 170
    assert 5 < sum(bool(re.match("Γ[₀-₉]+ = ", line)) for line in lines) < 40


def test_latex_has_the_letters_that_it_can_have(tmp_path):
    assert b"U+" not in exported(proving("lk", "r Β µ ά größe ł x² ℕ |- a"), "t.tex", tmp_path)


def test_a_script_is_not_exported_over_itself(tmp_path):
    (tmp_path / "t.prf").write_text(script := 'theorem t: a |- a\nauto\nqed\nexport "t.prf"\n')
    assert "would replace" in cli("check", tmp_path / "t.prf").stderr
    assert (tmp_path / "t.prf").read_text() == script


def test_a_script_is_not_written_without_its_rule_file(tmp_path):
    done = cli("export", ROOT / "tests/stored/1/lambek.json", "-o", tmp_path / "t.prf")
    assert (done.returncode, "is not on disk" in done.stderr) == (2, True)


def pdflatex(folder, name):
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", name], cwd=folder, capture_output=True
    )
    assert done.returncode == 0, done.stdout[-1500:]
    return done.stdout.decode(errors="replace")


@needs_tex
@pytest.mark.parametrize("package", ["ebproof", "bussproofs"])
def test_latex_compiles(tmp_path, package):
    option = "bussproofs" * (package == "bussproofs")
    scripts = [
        proving("F", AWKWARD, "auto\nqed"),
        proving("B'", "a, a -o b^ |- b^", "invert; choose 2; lolli_s"),
        proving("oll", "#a, b <> c |- !1 * (a >-> b ->> c)", "fuse_r"),
        proving("s4", "[]a |- <>[]a", "auto\nqed"),
        odd_proof(tmp_path),
    ]
    fragments = [exported(script, "t.tex", tmp_path, f"fragment {option}").decode() for script in scripts]
    cut = proving("ill", "a_1 & é |- a_1 + b", "cut with a_1 split 1; auto\nqed")
    fragments.append(exported(cut, "t.tex", tmp_path, f"fragment reductions {option}").decode())
    sheets = [
        render(catalogue.builtin(n), tmp_path / "t.tex", Options(False, bool(option), True)) for n in catalogue.names()
    ]
    preamble = f"\\documentclass{{article}}\\usepackage{{amsmath,amssymb,graphicx,{package}}}\\begin{{document}}\n"
    (tmp_path / "all.tex").write_text(preamble + "".join(fragments + sheets) + "\\typeout{FINISHED}\\end{document}")
    log = pdflatex(tmp_path, "all.tex")
    assert "FINISHED" in log
    assert "ESCAPED" not in log
    assert b"\\Pi" in exported(proving("lk", pigeonhole(3), "auto\nqed"), "whole.tex", tmp_path, option)
    assert "Overfull" not in pdflatex(tmp_path, "whole.tex")


@pytest.mark.parametrize("extension", DRAWN)
def test_the_rule_sheet(tmp_path, extension):
    assert cli("rules", "box-prime", "-o", tmp_path / f"sheet{extension}").returncode == 0
    written = (tmp_path / f"sheet{extension}").read_bytes()
    assert len(written) > 10_000 if extension in (".svg", ".pdf", ".png") else b"whynot" in written
    if extension == ".tex" and shutil.which("pdflatex"):
        assert "(1 page" in pdflatex(tmp_path, "sheet.tex").replace("\n", "")


def test_users_text_stays_text(tmp_path):
    script = odd_proof(tmp_path)
    page = exported(script, "t.html", tmp_path).decode()
    assert (page.count("</script>"), page.count("<img"), page.count("<b>")) == (1, 0, 0)
    assert exported(script, "t.svg", tmp_path).startswith(b"<svg")


DRIVER = """<script>
const seen = () => [...document.querySelectorAll("main .below")]
  .filter(e => e.checkVisibility({visibilityProperty: true})).length;
const press = key => document.dispatchEvent(new KeyboardEvent("keydown", {key}));
const log = [seen()];
document.getElementById("first").click(); log.push(seen());
press("ArrowRight"); log.push(seen());
document.getElementById("forward").click(); log.push(seen());
press("ArrowLeft"); log.push(seen());
press("End"); log.push(seen());
const label = document.querySelector("main .label[title=tensor_r]");
label.click(); log.push(seen());
label.click(); log.push(seen());
label.dispatchEvent(new Event("mouseenter"));
log.push([...document.querySelectorAll("#rules > div")].filter(e => e.checkVisibility()).map(e => e.id));
log.push([...document.querySelectorAll("main .principal")].pop().textContent);
document.title = JSON.stringify(log);
</script>"""


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_lecture_page_in_a_browser(tmp_path):
    page = exported(proving("ill", "a * b |- b * a", "tensor_l; tensor_r; init\nqed"), "t.html", tmp_path).decode()
    assert not re.search(r"https?:|src=", page)
    (tmp_path / "t.html").write_text(page + DRIVER, encoding="utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-sync"
    flags += " disable-background-networking disable-component-update"
    command = [CHROMIUM, *[f"--{flag}" for flag in flags.split()], f"--user-data-dir={tmp_path}/profile", "--dump-dom"]
    command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    dom = subprocess.run([*command, (tmp_path / "t.html").as_uri()], capture_output=True, timeout=120).stdout.decode()
    assert json.loads(re.search("<title>(.*)</title>", dom)[1]) == [4, 1, 2, 4, 2, 4, 2, 4, ["rule-tensor_r"], "a ⊗ b"]


def test_json_carries_a_users_rules_and_the_check_says_so(tmp_path):
    assert cli("export", ROOT / "tutorials/calculi/affine.prf", "-o", tmp_path / "t.json").returncode == 0
    output = cli("check", "t.json", cwd=tmp_path).stdout
    assert (
        output
        == "t.json: 1 theorem proved in user:affine, a calculus whose own rules the file carries: a ⊗ b ⊢ a & b\n"
    )


def test_an_unwritable_path_is_an_error_and_a_failed_export_keeps_the_old_file(tmp_path, monkeypatch):
    script = proving("F", "a |- a", "auto\nqed")
    assert f"there is no folder {tmp_path}/missing" in script.error(f'export "{tmp_path}/missing/t.txt"')
    assert "There are .txt, .tex" in script.error(f'export "{tmp_path}/t.docx"')
    (tmp_path / "t.svg").write_text("old")
    monkeypatch.setitem(sys.modules, "typst", None)
    assert "-m pip install" in script.error(f'export "{tmp_path}/t.svg"')
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@needs_tex
@pytest.mark.parametrize("count", [5, 6, 8, 30])
def test_bussproofs_takes_any_number_of_premises(tmp_path, count):
    rules = "calculus wide\nextends lj\nrule many\n" + "  Γ |- C\n" * count + "  ---\n  Γ |- C\n"
    (tmp_path / "wide.calc").write_text(rules, encoding="utf-8")
    script = proving(f'"{tmp_path}/wide.calc"', "a |- a", "many; init\nqed")
    assert exported(script, "t.tex", tmp_path, "bussproofs").count(b"\\AxiomC") == count
    assert cli("rules", tmp_path / "wide.calc", "--bussproofs", "-o", tmp_path / "sheet.tex").returncode == 0
    for name in ("t.tex", "sheet.tex"):
        assert "Proof Tree ERROR" not in pdflatex(tmp_path, name)
