"""From bytes as people save them to the text that the readers see."""

from __future__ import annotations

import codecs
import re
import unicodedata

from logics.errors import InputError, Source, Span
from logics.warnings import warn

# What word processors and PDF files put in place of the symbols meant.
_LOOK_ALIKES = {
    **dict.fromkeys(["−◦", "-◦", "−∘", "-∘", "–◦", "−○", "-○"], "⊸"),
    **dict.fromkeys(["⟹", "⊦", "├", "=⇒"], "⊢"),
    "−→": "⟶",
    **dict.fromkeys("−–‐‑‒", "-"),
    **dict.fromkeys("’‘′ʼ´", "'"),
    **dict.fromkeys("\u00a0\u1680\u202f\u205f\u3000\f\v\x85\u2028\u2029", " "),
    **dict.fromkeys(map(chr, range(0x2000, 0x200B)), " "),
    **dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad\x1a", ""),
    **{chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},  # full-width forms
    "″": "''",
    "∗": "*",
    "∣": "|",
    "∼": "~",
    "∆": "Δ",
    "∙": "•",
    "⋅": "·",
    "ﬁ": "fi",
    "ﬂ": "fl",
    "ﬀ": "ff",
}
_QUOTED_OR_ODD = re.compile('"[^"\n]*"|' + "|".join(map(re.escape, sorted(_LOOK_ALIKES, key=len, reverse=True))))
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_SEQUENCE = re.compile(rb"[\xe2\xe1][\x80-\xbf]{2}|[\xc2\xc3\xce\xcf][\x80-\xbf]")


def source(name: str, text: str, first_line: int = 1) -> Source:
    """Text with one kind of line end, composed accents, and look-alikes replaced outside quotes."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii() or "\x1a" in text or "\f" in text:
        text = re.sub("[\ud800-\udfff]", "\ufffd", re.sub("[“”„]", '"', text))
        text = _QUOTED_OR_ODD.sub(
            lambda match: _LOOK_ALIKES.get(match[0], match[0]), unicodedata.normalize("NFC", text)
        )
    return Source(name, text, first_line)


def decode(name: str, data: bytes, first_line: int = 1) -> str:
    """By the byte-order mark; else UTF-16 if every other byte is zero; else UTF-8; else, with a warning, cp1252."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:1000]:
        even, odd = data[:1000:2].count(0), data[1:1000:2].count(0)
        if max(even, odd) * 4 > len(data[:1000]) and min(even, odd) * 4 < max(even, odd):
            encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        text = _legacy(name, data, encoding, error.start, first_line)
    if "\0" in text:
        raise InputError("this is not a text file: it holds a zero byte", _start(name, first_line))
    return text


def _legacy(name: str, data: bytes, encoding: str | None, offset: int, first_line: int) -> str:
    place = _start(name, data.count(b"\n", 0, offset) + first_line)
    advice = ["Save it again as UTF-8."]
    if encoding:
        raise InputError(f"this file begins as {encoding.removesuffix('-sig').upper()}, but is damaged", place, advice)
    if _UTF8_SEQUENCE.search(data):
        raise InputError("this file mixes UTF-8 with another encoding", place, advice)
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise InputError("this file is not text in UTF-8, UTF-16 or Windows-1252", place, advice) from None
    _warn_of_guess(name, text, offset, first_line)
    return text


def _warn_of_guess(name: str, text: str, offset: int, first_line: int) -> None:
    """Nothing in a file tells one code page from another: Greek in Windows-1253 reads as accented Latin."""
    before, after = (re.sub("\r\n?", "\n", part) for part in (text[:offset], text[offset:]))
    warn(
        "this is not UTF-8, so it is read as Windows-1252, which is a guess",
        Span(Source(name, before + after, first_line), len(before), len(before) + 1),
        [f"If {text[offset]} is not what was written here, the text is misread. Save it again as UTF-8."],
    )


def _start(name: str, line: int) -> Span:
    return Span(Source(name, "", line), 0, 0)
