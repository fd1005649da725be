"""Pictures as LaTeX, with ebproof or bussproofs. Everything here compiles with pdflatex."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import chain

from logics.notation.operators import Operator
from logics.notation.printer import Style
from logics.notation.symbols import GREEK, SYMBOLS

from .layout import Picture
from .rows import Node

_ASCII = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\backslash ",
    "^": r"\hat{\ }",
    "~": r"{\sim}",
    " ": r"\ ",
    "'": "{}'",
    "`": "{}'",
    '"': "{}''",
    **{character: f"{{{character}}}" for character in "!?:*+<>=|"},
    "-": r"\text{-}",
}
_LETTERS = {"′": "{}'", "−": "-", "¡": r"\text{\textexclamdown}"}
_TEXT_LETTERS = dict(zip("ßøØłŁæÆœŒı", ["ss", "o", "O", "l", "L", "ae", "AE", "oe", "OE", "i"], strict=True))
_LATIN_SHAPES = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
_ALPHABETS = {
    "SUPERSCRIPT": "{}^",
    "SUBSCRIPT": "{}_",
    "DOUBLE-STRUCK CAPITAL": r"\mathbb",
    "SCRIPT CAPITAL": r"\mathcal",
}
_MATH_ACCENTS = {
    "\u0300": "grave",
    "\u0301": "acute",
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0304": "bar",
    "\u0308": "ddot",
}
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0308": '"',
    "\u030a": "r",
    "\u0327": "c",
    "\u030c": "v",
}
_WRAPPERS = "mathbin mathrel mathord mathbf mathrm mathsf mathtt mathit mathcal mathbb text textexclamdown backslash"
_KNOWN_COMMANDS = {*_WRAPPERS.split(), *GREEK.values(), *SYMBOLS.values()}
_PARR = r"\providecommand{\parr}{\mathbin{\rotatebox[origin=c]{180}{\&}}}"
_INFERENCES = (r"\UnaryInfC", r"\BinaryInfC", r"\TrinaryInfC", r"\QuaternaryInfC", r"\QuinaryInfC")
_NO_ROOM = r"\let\usualVskip\extraVskip\def\extraVskip{-.6pt}"
_ROOM_AGAIN = r"\let\extraVskip\usualVskip"
_LEGEND_ROWS = 12  # on a page


def escaped(text: str) -> str:
    """For math mode. A character that pdflatex has no glyph for is shown by its code point."""
    return re.sub(r"[A-Za-z]+|.", lambda match: _character(match[0]), text, flags=re.DOTALL)


def _character(text: str) -> str:
    if text.isascii() and text.isprintable():
        return rf"\mathrm{{{text}}}" if text.isalpha() else _ASCII.get(text, text)
    if text in GREEK or text in SYMBOLS:
        return f"{{\\{GREEK.get(text) or SYMBOLS[text]}}}"
    base, *marks = list(unicodedata.normalize("NFD", text))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\textit{{\{_ACCENTS[marks[0]]}{{{base}}}}}"
    if len(marks) == 1 and marks[0] in _MATH_ACCENTS:
        return rf"\{_MATH_ACCENTS[marks[0]]}{{{_character(base)}}}"
    if text in _TEXT_LETTERS:
        return rf"\textit{{\{_TEXT_LETTERS[text]}}}"
    plain = _LATIN_SHAPES.get(text) or unicodedata.normalize("NFKC", text)
    if plain != text and len(plain) == 1 and plain.isalnum():
        style = next((command for words, command in _ALPHABETS.items() if words in unicodedata.name(text, "")), "")
        return f"{style}{{{plain if plain.isascii() else _character(plain)}}}"
    return _LETTERS.get(text, rf"\text{{\texttt{{U+{ord(text):04X}}}}}")


class LatexStyle(Style):
    space = r"\,"
    gap = r"\ "

    def name(self, name: str) -> str:
        return re.sub(r"\\mathrm\{(\w+)\}", lambda m: m[1] if len(name) == 1 else rf"\mathit{{{m[1]}}}", escaped(name))

    def variable(self, name: str) -> str:
        stem = name.rstrip("0123456789")
        return self.name(stem) + (f"{{}}_{{{name[len(stem) :]}}}" if stem != name else "")

    def operator(self, operator: Operator) -> str:
        """A rule file's LaTeX is taken if it only names symbols, so that no file can make TeX do more."""
        latex = operator.latex or ""
        commands = set(re.findall(r"\\([A-Za-z]+)", latex))
        is_flat = re.fullmatch(r"(\\[A-Za-z]+|\\[&#|,]|[\w=:!?*+<>/|() -]|[\^_]?\{[\\\w&:!?]*\})+", latex, re.ASCII)
        if is_flat and commands <= _KNOWN_COMMANDS and not re.search(r"(?<!\\)&|\\\}", latex):
            return latex
        text = f"{{{latex}}}" if re.fullmatch(r"\\[A-Za-z]+", latex) else escaped(operator.unicode)
        return rf"\mathbin{{{text}}}" if operator.connective.form == "infix" else text

    def after_command(self, text: str) -> str:
        return " "

    def symbol(self, symbol: str) -> str:
        if symbol.isalpha() and symbol.isascii():
            return rf"\text{{{symbol}}}"
        return {"::": r"\mathbin{::}", "λ": r"\lambda", "[": "{[}", "]": "{]}"}.get(symbol) or escaped(symbol)


STYLE = LatexStyle()


def _sequent(node: Node) -> str:
    rows = node.texts
    if not node.boxed:
        return rows[0]
    return r"\begin{array}{|c|}\hline " + "".join(rf"{{{row}}}\\\hline " for row in rows) + r"\end{array}"


def _label(node: Node) -> str:
    assert node.rule
    label = r"\quad ".join([escaped(node.rule.label), *node.conditions])
    return {"next": rf"\boxed{{{label}}}", "changed": rf"\underline{{{label}}}"}.get(node.stress, label)


def _mark(node: Node) -> str:
    return rf"\text{{({node.mark})}}" if node.mark.isalpha() else node.mark


def _ebproof(node: Node) -> Iterator[str]:
    for premise in node.premises:
        yield from _ebproof(premise)
    if node.rule:
        yield rf"\infer{{{len(node.premises)}}}[\footnotesize${_label(node)}$]{{{_sequent(node)}}}"
    elif node.mark:
        yield rf"\hypo{{{_mark(node)}}}"
        yield rf"\infer[no rule]{{1}}{{{_sequent(node)}}}"
    else:
        yield rf"\hypo{{{_sequent(node)}}}"


def _bussproofs(node: Node) -> Iterator[str]:
    premises = [list(_bussproofs(premise)) for premise in node.premises]
    while len(premises) > len(_INFERENCES):
        premises = _fewer(premises)
    yield from chain.from_iterable(premises)
    if not node.premises:
        yield rf"\AxiomC{{${_mark(node) if node.mark else '{}' if node.rule else _sequent(node)}$}}"
    if node.rule or node.mark:
        yield rf"\RightLabel{{\footnotesize${_label(node)}$}}" if node.rule else r"\noLine"
        yield rf"{_INFERENCES[max(len(premises), 1) - 1]}{{${_sequent(node)}$}}"


def _fewer(premises: list[list[str]]) -> list[list[str]]:
    """bussproofs stops at five premises, so inner ones are joined by inferences that take no room.

    The outer two stay, since the rule's line runs from the one to the other.
    """
    first, *inner, last = premises
    groups = [inner[start : start + len(_INFERENCES)] for start in range(0, len(inner), len(_INFERENCES))]
    joined = [
        [*chain.from_iterable(group), _NO_ROOM, rf"\noLine{_INFERENCES[len(group) - 1]}{{}}", _ROOM_AGAIN]
        for group in groups
    ]
    return [first, *joined, last]


def draw(picture: Picture, bussproofs: bool, fragment: bool) -> str:
    """A document has one page for each part, cut to its size."""
    return document(_pages(picture, bussproofs), _package(bussproofs), fragment, picture.is_sheet)


def slides(pictures: Sequence[Picture], bussproofs: bool, fragment: bool) -> str:
    """The first page of each picture has its title."""
    pages = []
    for picture in pictures:
        first, *others = _pages(picture, bussproofs)
        caption = escaped(picture.title)
        pages += [f"\\begin{{tabular}}{{c}}\n${caption}$\\\\[3ex]\n{first}\n\\end{{tabular}}", *others]
    return document(pages, _package(bussproofs), fragment)


def _pages(picture: Picture, bussproofs: bool) -> list[str]:
    pages = []
    for name, node in picture.parts:
        steps = ["  " + line for line in (_bussproofs if bussproofs else _ebproof)(node)]
        tree = [*steps, r"\DisplayProof"] if bussproofs else [r"\begin{prooftree}", *steps, r"\end{prooftree}"]
        pages.append("\n".join([rf"${name}{{:}}$\quad"] * bool(name) + tree))
    for start in range(0, len(picture.legend), _LEGEND_ROWS):
        rows = [f"${name} = {text}$" for name, text in picture.legend[start : start + _LEGEND_ROWS]]
        text = "\\par\\smallskip\n".join(rows).replace(r",\ ", r",\allowbreak\ ")
        pages.append(f"\\parbox{{14cm}}{{\\raggedright\n{text}}}")
    return pages


def _package(bussproofs: bool) -> str:
    return "bussproofs" if bussproofs else "ebproof"


def document(pages: list[str], package: str, fragment: bool, is_sheet: bool = False) -> str:
    if fragment:
        needs = f"% Needs \\usepackage{{amsmath,amssymb,graphicx,{package}}}"
        return "\n".join([needs, _PARR, *[f"\\begin{{center}}\n{page}\n\\end{{center}}" for page in pages]]) + "\n"
    if is_sheet:
        pages = ["\\begin{tabular}{l}\n" + "\\\\[5ex]\n".join(pages) + "\n\\end{tabular}"]
    preamble = [
        r"\documentclass[border=8pt,multi=proofpart]{standalone}",
        rf"\usepackage{{amsmath,amssymb,graphicx,{package}}}",
    ]
    body = [f"\\begin{{proofpart}}\n{page}\n\\end{{proofpart}}" for page in pages]
    return "\n".join([*preamble, _PARR, r"\begin{document}", *body, r"\end{document}"]) + "\n"
