"""The dialog that offers a derivation in each format, and as a link."""

from __future__ import annotations

from importlib.util import find_spec

from tactics.proof.finish import rules_in

from ..export import rocq
from ..export.markup import Html, tag
from ..session.workspace import Workspace
from .widgets import action, card, dialog

_FORMATS = {
    ".html": ("Slides", "a page that steps through the proof"),
    ".tex": ("LaTeX", "a document, with ebproof"),
    ".txt": ("Text", "the tree in Unicode"),
    ".json": ("JSON", "which prover check checks again"),
    ".prf": ("Steps", "a script of single rules"),
}
_TYPESET = {".svg": ("SVG", "a picture"), ".pdf": ("PDF", "a document"), ".png": ("PNG", "a picture")}


def export_dialog(workspace: Workspace, is_local: bool) -> Html:
    has_derivation, result = bool(workspace.proof or workspace.last), None if workspace.proof else workspace.last
    can_typeset = find_spec("typst") is not None
    formats = (_FORMATS | (_TYPESET if can_typeset else {})) if has_derivation else {}
    cards = [card("Script", "as it stands in the editor", action("download"))]
    cards += [card(name, about, action("download", format=suffix)) for suffix, (name, about) in formats.items()]
    if result and result.theorem and rocq.can_write(result.drawing()):
        cards.append(card("Rocq", "a proof that Rocq or Coq checks", action("download", format=".v")))
    if result and result.theorem and any("cut" in name for name in rules_in((result.original or result.theorem).proof)):
        does = action("download", format=".html", options="reductions")
        cards.append(card("Cut elimination", "a slide for each reduction", does))
    how = "Install the extra pdf for them." if is_local else "Download the script, and give it to prover export."
    note = None if can_typeset else tag("p", f"SVG, PDF and PNG need Typst, so they cannot be made here. {how}")
    return dialog("Export", tag("div.cards", cards), note)


def link_dialog(fragment: str, is_local: bool) -> Html:
    field = tag("input", readonly=True, aria_label="Link", data_fragment=fragment)
    reach = " This address is on your own computer; the part from # works on any site of the prover." * is_local
    return dialog(
        "A link to this proof",
        tag("p.link", field, tag("button", "Copy", type="button", data_copy=True)),
        tag("p", f"The link carries the script and its files, and nothing is stored elsewhere.{reach}"),
    )
