"""The export formats, by extension. Each writer is imported when it is first used."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from logics.calculus import Calculus
from logics.errors import InputError, Span, listed, suggestion
from logics.notation.printer import Style

from ..render.lines import Screen
from .drawing import Drawing
from .layout import Picture, lay_out, rule_picture

if TYPE_CHECKING:
    from .slides import Slides

Subject = Drawing | Calculus  # a derivation, or the rule sheet of a calculus

_NO_PICTURES = ".json", ".prf", ".v"
_TEXT_WIDTH = 160
_PAGE = 220, 36  # characters across, and steps high
_SCREEN = 400, 80  # a page scrolls, but browsers limit its nesting


@dataclass(frozen=True)
class Options:
    ascii: bool = False  # .txt
    bussproofs: bool = False  # .tex
    fragment: bool = False  # .tex and .html
    reductions: bool = False  # .txt, .tex and .html: each step of cut elimination
    deduction: bool = False  # a picture: formulas, and not sequents

    @staticmethod
    def named(words: list[str], span: Span | None = None) -> Options:
        known = [field.name for field in fields(Options)]
        for word in words:
            if word not in known:
                message = f"{word} is not an export option{suggestion(word, known)}"
                raise InputError(message, span, [f"The options are {listed(known)}."])
        return Options(**dict.fromkeys(words, True))


def _picture(
    subject: Subject, options: Options, style: Style, widest: int | None = None, tallest: int | None = None
) -> Picture:
    if not isinstance(subject, Drawing):
        return rule_picture(subject, style)
    if options.deduction:
        from .deduction import deduction_picture

        return deduction_picture(subject, style, widest, tallest)
    return lay_out(subject, style, widest, tallest)


def _text(subject: Subject, options: Options, _: Path) -> str:
    from . import text

    screen = Screen(_TEXT_WIDTH, options.ascii)
    return text.draw(_picture(subject, options, screen.style), screen) + "\n"


def _latex(subject: Subject, options: Options, _: Path) -> str:
    from . import latex

    return latex.draw(_picture(subject, options, latex.STYLE, *_PAGE), options.bussproofs, options.fragment)


def _typeset(format_: str, subject: Subject, options: Options, _: Path) -> bytes:
    from . import marked, typeset

    return typeset.draw(_picture(subject, options, marked.STYLE, *_PAGE), format_)


def _html(subject: Subject, options: Options, _: Path) -> str:
    from . import html, marked

    picture = _picture(subject, options, marked.STYLE, *_SCREEN)
    calculus = subject.calculus if isinstance(subject, Drawing) else subject
    return html.fragment(picture) if options.fragment else html.page(picture, calculus)


def _json(subject: Subject, _: Options, __: Path) -> str:
    from . import json_writer

    return json_writer.write(subject) if isinstance(subject, Drawing) else json_writer.write_rules(subject)


def _script(subject: Subject, options: Options, folder: Path) -> str:
    from . import script

    if isinstance(subject, Drawing):
        return script.write(subject, folder)
    comments = [f"% {line}".rstrip() for line in _text(subject, options, folder).splitlines()]
    return "\n".join([script.calculus_line(subject, folder), "", *comments, ""])


def _rocq(subject: Subject, _: Options, __: Path) -> str:
    from . import rocq

    return rocq.write(subject)


# A writer is given the folder that its file will be in.
FORMATS: dict[str, Callable[[Subject, Options, Path], str | bytes]] = {
    ".txt": _text,
    ".tex": _latex,
    **{f".{format_}": partial(_typeset, format_) for format_ in ("svg", "pdf", "png")},
    ".html": _html,
    ".json": _json,
    ".prf": _script,
    ".v": _rocq,
}


def render(subject: Subject, path: Path, options: Options, span: Span | None = None) -> str | bytes:
    writer = FORMATS.get(path.suffix.lower())
    if writer is None:
        raise InputError(f"{path} does not end in the extension of a format", span, [f"There are {listed(FORMATS)}."])
    if options.deduction and path.suffix.lower() in _NO_PICTURES:
        raise InputError(f"{path} is no picture, so it cannot show a deduction", span)
    if options.reductions and isinstance(subject, Drawing):
        from .slides import of_reductions

        return render_slides(of_reductions(subject), path, options, span)
    if isinstance(subject, Drawing) and subject.countermodel and path.suffix.lower() not in _NO_PICTURES:
        return _countermodel(subject, options, path.suffix.lower())
    return writer(subject, options, path.parent)


def _countermodel(drawing: Drawing, options: Options, suffix: str) -> str | bytes:
    from . import model

    portrait = model.portrait_of(drawing)
    match suffix:
        case ".txt":
            return model.as_text(portrait, Screen(_TEXT_WIDTH, options.ascii)) + "\n"
        case ".tex":
            return model.as_latex(portrait, options.fragment)
        case ".html":
            return model.as_html(portrait, f"A countermodel of {drawing.name}", options.fragment)
    return model.as_image(portrait, suffix[1:])


def render_slides(slides: Slides, path: Path, options: Options, span: Span | None = None) -> str:
    from . import html, latex, marked, text

    def pictures(style: Style, widest: int | None = None, tallest: int | None = None) -> list[Picture]:
        return [lay_out(drawing, style, widest, tallest)._replace(title=caption) for caption, drawing in slides.slides]

    match path.suffix.lower():
        case ".html":
            return html.slides(slides.title, pictures(marked.STYLE, *_SCREEN), options.fragment)
        case ".tex":
            return latex.slides(pictures(latex.STYLE, *_PAGE), options.bussproofs, options.fragment)
        case ".txt":
            screen = Screen(_TEXT_WIDTH, options.ascii)
            return "\n".join(f"{screen.text(p.title)}\n\n{text.draw(p, screen)}\n" for p in pictures(screen.style))
    raise InputError(f"{path} cannot hold several derivations", span, ["Use .html, .tex or .txt."])
