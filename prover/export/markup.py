"""HTML that is put together from parts, so that whatever is plain text stays text."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import TypeAlias

from .marked import runs

_EMPTY = ("input", "br")


class Html(str):
    """Markup. Any other string is escaped when it becomes part of it."""

    __slots__ = ()


Content: TypeAlias = "str | Iterable[Content] | None"


def markup(*contents: Content) -> Html:
    parts = []
    for content in contents:
        if isinstance(content, str):
            parts.append(content if isinstance(content, Html) else escape(content))
        elif content is not None:
            parts.append(markup(*content))
    return Html("".join(parts))


def tag(selector: str, /, *contents: Content, **attributes: str | bool | None) -> Html:
    """`selector` is a name with classes, as in CSS: `div.node.ruled`. In an attribute's name, _ stands for -."""
    name, *classes = selector.split(".")
    opening = name + f' class="{" ".join(classes)}"' * bool(classes)
    for key, value in attributes.items():
        if value is not None and value is not False:
            opening += f" {key.replace('_', '-')}" + ("" if value is True else f'="{escape(value)}"')
    return Html(f"<{opening}>" if name in _EMPTY else f"<{opening}>{markup(*contents)}</{name}>")


def mathematics(text: str) -> Html:
    """Text in the style of `marked`, with its names in italics."""
    pieces = [f"<i>{escape(run)}</i>" if place % 2 else escape(run) for place, run in enumerate(runs(text))]
    return Html("".join(pieces).replace("^⊥", "<sup>⊥</sup>"))
