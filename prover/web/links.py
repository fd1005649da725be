"""A proof with its files, as the fragment of an address."""

from __future__ import annotations

import json
import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode

from logics import limits
from logics.errors import InputError

PREFIX = "#proof="
HANDOUT = "#open="  # before the name of a file that the page was given


def fragment(script: str, files: dict[str, str]) -> str:
    data = json.dumps({"script": script, "files": files}, ensure_ascii=False).encode()
    return PREFIX + urlsafe_b64encode(zlib.compress(data, 9)).decode().rstrip("=")


def carried(link: str) -> tuple[str, dict[str, str]]:
    try:
        packed = urlsafe_b64decode(link.removeprefix(PREFIX) + "==")
        data = zlib.decompressobj().decompress(packed, limits.SUBMISSION_BYTES)
        match json.loads(data):
            case {"script": str(script), "files": dict(files)} if all(type(text) is str for text in files.values()):
                return script, files
    except (ValueError, zlib.error, RecursionError):
        pass
    raise InputError("this link cannot be read", notes=["It may have been cut short when it was copied."])
