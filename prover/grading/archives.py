"""The members of a .zip file, read within limits. Nothing here writes a file."""

from __future__ import annotations

import io
import unicodedata
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import IO, NamedTuple

from logics import limits
from logics.errors import InputError

_DIRECTORY_BYTES = 1000 * limits.ARCHIVE_MEMBERS
_IS_ENCRYPTED, _IS_UTF8 = 0x1, 0x800
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, OverflowError)


class Member(NamedTuple):
    """A file in an archive or in a folder."""

    parts: tuple[str, ...]  # of its path there, which may be anything
    read: Callable[[int], bytes]  # at most so many bytes


class Bounded(io.BufferedReader):
    """zipfile reads an archive's whole directory at one go, before its members can be counted."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size and size > _DIRECTORY_BYTES:
            raise InputError(f"it has more than {limits.ARCHIVE_MEMBERS:,} members")
        return super().read(size)


def members_of(file: IO[bytes]) -> list[Member]:
    try:
        archive = zipfile.ZipFile(file)
    except _DAMAGE:
        raise InputError("it is not a .zip file, or it is damaged or cut short") from None
    entries = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
    if len(entries) > limits.ARCHIVE_MEMBERS:
        raise InputError(f"it has more than {limits.ARCHIVE_MEMBERS:,} members")
    return [Member(_parts(entry), partial(_read, archive, entry)) for entry in entries]


def _parts(entry: zipfile.ZipInfo) -> tuple[str, ...]:
    name = entry.filename
    if not entry.flag_bits & _IS_UTF8:
        with suppress(UnicodeError):  # macOS writes UTF-8 and does not say so
            name = name.encode("cp437").decode()
    return tuple(part for part in unicodedata.normalize("NFC", name).replace("\\", "/").split("/") if part != ".")


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, most: int) -> bytes:
    if entry.flag_bits & _IS_ENCRYPTED:
        raise InputError("it has a password")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others expand with no bound
        raise InputError("it is compressed by another method than deflate")
    try:
        with archive.open(entry) as file:
            return file.read(most)
    except _DAMAGE:
        raise InputError("it is damaged") from None
