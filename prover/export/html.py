"""Pictures as HTML: a page for a lecture, or a fragment for a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from pathlib import Path

from logics.calculus import Calculus

from .layout import Picture, rule_picture
from .marked import STYLE
from .markup import Content, Html, markup, mathematics, tag
from .rows import Node

_CONTROLS = """<button id="first">Start</button> <button id="back">Back</button> <button id="forward">Forward</button>
<button id="last">End</button> <input id="slider" type="range" min="0" aria-label="step"> <span id="counter"></span>"""
_ADVICE = "<small>The arrow keys step. Point at a step to see its rule; click its label to fold it.</small>"


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _script(module: str) -> str:
    """The two modules as one, since the page stands alone."""
    modules = _asset("tree.js") + _asset(module).partition("\n")[2]
    return "{\n" + modules.replace("\nexport ", "\n") + "}"


def tree_node(above: Content, rows: Sequence[Content], label: Html | None, classes: str = "") -> Html:
    """One node, as tree.css and tree.js expect it. A sequent of several rows is a box."""
    sequent = tag("div.box", [tag("div", row) for row in rows]) if rows[1:] else rows
    return tag(f"div.node{'.ruled' * bool(label)}{classes}", tag("div.above", above), tag("div.below", sequent), label)


def _node(node: Node) -> Html:
    above = [_node(premise) for premise in node.premises]
    if node.mark.isalpha():
        above.append(tag("span.mark", f"({node.mark})"))
    elif node.mark:
        above.append(tag("a", mathematics(node.mark), href=f"#{node.mark}"))
    rows = [
        [tag("span.principal", mathematics(text)) if is_main else mathematics(text) for text, is_main in row]
        for row in node.rows
    ]
    if node.rule is None:
        return tree_node(above, rows, None)
    stress = f".{node.stress}" * bool(node.stress)
    name, label = node.rule.name, mathematics("   ".join([node.rule.label, *node.conditions]))
    return tree_node(above, rows, tag("div.label", label, title=name, data_rule=f"rule-{name}"), stress)


def body(picture: Picture) -> Html:
    parts = [
        tag(
            "div.part",
            tag("span.name", mathematics(name), ":") if name else None,
            _node(node),
            id=name if name and not picture.is_sheet else None,
        )
        for name, node in picture.parts
    ]
    legend = [tag("p.legend", mathematics(f"{name} = {text}")) for name, text in picture.legend]
    return Html("\n".join(parts + legend))


def fragment(picture: Picture) -> str:
    return f'<style>{_asset("tree.css")}</style>\n<div class="sequent-prover">\n{body(picture)}\n</div>\n'


def page(picture: Picture, calculus: Calculus) -> str:
    interactive = not picture.is_sheet
    figures = [
        f'<div id="rule-{escape(rule.name)}">{body(rule_picture(calculus, STYLE, [rule]))}</div>'
        for rule in calculus.rules.values()
    ]
    extras = (
        f'<aside id="rules" class="sequent-prover">{"".join(figures)}</aside>\n<script>{_script("lecture.js")}</script>'
    )
    main = f'<main id="derivation" class="sequent-prover">\n{body(picture)}\n</main>\n{extras * interactive}'
    return document(picture.title, f"{_CONTROLS}\n{_ADVICE}" * interactive, main)


def slides(title: str, pictures: Sequence[Picture], is_fragment: bool) -> str:
    """Each picture under its own title, one at a time."""
    sections = markup([tag("section.sequent-prover", tag("p.caption", p.title), body(p)) for p in pictures])
    if is_fragment:
        return f"<style>{_asset('tree.css')}</style>\n{sections}\n"
    return document(title, _CONTROLS, f"<main>{sections}</main>\n<script>{_script('slides.js')}</script>")


def document(title: str, controls: str, main: str) -> str:
    title = escape(title)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>{_asset("tree.css")}{_asset("lecture.css")}</style>
</head>
<body>
<header><h1>{title}</h1>{controls}</header>
{main}
</body>
</html>
"""
