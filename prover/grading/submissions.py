"""Whose files are whose, among the files, folders and archives that a teacher gives."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from logics import limits
from logics.errors import InputError, listed

from ..dialects import SUFFIXES
from ..files import reason_of
from .archives import Bounded, Member, members_of

_SCRIPTS = (".prf", ".prf.txt")  # Notepad adds the .txt
_HANDED_IN = (*_SCRIPTS, ".zip")
_UNPACKED = (".prf", ".txt", ".calc", ".olf", *SUFFIXES)
# A student's folder, or a file's name with the student's in front.
_MOODLE = re.compile(r"(?P<student>.+?)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_(?P<file>.*))?")
_CANVAS = re.compile(r"(?P<student>[^\W\d].*?)_(?:(?i:late)_)?(?P<id>\d+)_\d+_(?P<file>.+)")
_NOT_PORTABLE = re.compile(
    r'[\x00-\x1f\x7f<>:"/\\|?*\ud800-\udfff]|[. ]$|^\.|(?i:^(?=(con|prn|aux|nul|com\d|lpt\d)\b))'
)


class Submission(NamedTuple):
    """One row of the marks."""

    name: str
    folder: Path  # all that it may read
    scripts: tuple[Path, ...]
    remarks: tuple[str, ...] = ()  # on what was not unpacked
    is_unpacked: bool = False

    @staticmethod
    def of_file(path: Path) -> Submission:
        return Submission(str(path), path.parent, (path,))

    def worded(self, text: str) -> str:
        """With no mention of the scratch folder."""
        return text.replace(f"{self.folder}{os.sep}", "") if self.is_unpacked else text


def portable(name: str) -> str:
    """A name that a file may have on any system."""
    return _NOT_PORTABLE.sub("_", name).encode()[-200:].decode(errors="ignore") or "_"


def _is_hidden(parts: Iterable[str]) -> bool:
    return any((part.startswith(".") and part != "..") or part == "__MACOSX" for part in parts)


def _ends(member: Member, suffixes: str | tuple[str, ...]) -> bool:
    return member.parts[-1].lower().endswith(suffixes)


def _claimed(member: Member, platforms: Iterable[re.Pattern[str]]) -> tuple[str, Member] | None:
    """The student whom a platform names in the path, and the file as they handed it in."""
    for platform in platforms:
        for place, part in enumerate(member.parts):
            rest = member.parts[place + 1 :]
            if (found := platform.fullmatch(part)) and not (platform is _CANVAS and rest):
                own = (found["file"], *rest) if found["file"] else rest
                return f"{found['student']} ({found['id']})", member._replace(parts=own or (part,))
    return None


def _by_student(members: list[Member]) -> dict[str, list[Member]]:
    """Where no platform names them, each folder and each loose script or archive is a student's."""
    students: dict[str, list[Member]] = {}
    depth, is_canvas = _wrapping(members), _is_canvas(members)
    for member in members:
        top, *rest = member.parts[depth:] or member.parts[-1:]
        claim = _claimed(member, [_MOODLE, *[_CANVAS] * (is_canvas and not rest)])
        student, own = claim or (top, member._replace(parts=tuple(rest or [top])))
        students.setdefault(student, []).append(own)
    return dict(sorted(students.items(), key=lambda item: item[0].casefold()))


def _wrapping(members: list[Member]) -> int:
    """How many folders stand around the whole class. One around a single file is its student's."""
    for depth in count():
        members = [member for member in members if member.parts[depth + 1 :] or _ends(member, _HANDED_IN)]
        if not (
            members[1:] and all(m.parts[depth + 1 :] and m.parts[depth] == members[0].parts[depth] for m in members)
        ):
            break
    return depth


def _is_canvas(members: list[Member]) -> bool:
    """Names that only share a dated beginning, such as hw_2025_03_ann.prf, are not Canvas's."""
    names = [member.parts[-1] for member in members if _ends(member, _HANDED_IN)]
    prefixes = [name[: found.start("file")] for name in names if (found := _CANVAS.fullmatch(name))]
    return 2 * len(prefixes) >= len(names) and not (prefixes[1:] and len(set(prefixes)) == 1)


def _read_file(path: Path, most: int) -> bytes:
    if path.is_symlink() or not path.is_file():
        raise InputError("it is not a plain file")
    try:
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise InputError(reason_of(error)) from None


class Finder:
    """It writes only in `scratch`, where each student of an archive gets a numbered folder."""

    def __init__(self, scratch: Path, tell: Callable[[str], None]) -> None:
        self.folders = (scratch / str(number) for number in count())
        self.tell, self.room = tell, limits.UNPACKED_BYTES

    def at(self, place: Path) -> list[Submission]:
        if place.is_dir():
            return self.in_folder(place)
        return self.in_archive(place) if place.suffix.lower() == ".zip" else [Submission.of_file(place)]

    def in_folder(self, place: Path) -> list[Submission]:
        found, students = [], dict[str, list[Member]]()
        for path in sorted(place.rglob("*")):
            member = Member(path.relative_to(place).parts, partial(_read_file, path))
            if path.is_dir() or _is_hidden(member.parts):
                continue
            if claim := _claimed(member, [_MOODLE]):
                students.setdefault(claim[0], []).append(claim[1])
            elif _ends(member, _SCRIPTS):
                found.append(Submission.of_file(path))
            elif _ends(member, ".zip"):
                self.tell(f"{path} is not marked: name an archive on the command line")
            elif not _ends(member, (".calc", ".csv", ".json", ".html")):
                self.tell(f"{path} is not marked: its name does not end in .prf")
        return found + [self.unpacked(student, members) for student, members in students.items()]

    def in_archive(self, path: Path) -> list[Submission]:
        try:
            if path.stat().st_size > limits.ARCHIVE_BYTES:
                raise InputError(f"it is larger than {limits.ARCHIVE_BYTES // 2**30} GB")
            with Bounded(io.FileIO(path)) as file:
                members = [m for m in members_of(file) if m.parts and not _is_hidden(m.parts)]
                for member in filter(_leaves, members):
                    self.tell(f"{'/'.join(member.parts)} in {path} is not marked: its path leaves the archive")
                students = _by_student([member for member in members if not _leaves(member)])
                for name in [name for name, own in students.items() if _is_nobodys(name, own)]:
                    self.tell(f"{name} in {path} is not marked: its name does not end in .prf")
                    del students[name]
                return [self.unpacked(student, own) for student, own in students.items()]
        except (InputError, OSError) as error:
            reason = error.message if isinstance(error, InputError) else reason_of(error)
            raise InputError(f"cannot read {path}: {reason}") from None

    def unpacked(self, student: str, members: list[Member]) -> Submission:
        work = _Unpacking(next(self.folders))
        work.all_of(members, (), limits.ARCHIVE_DEPTH)
        self.room -= limits.STUDENT_BYTES - work.room
        if self.room < 0:
            raise InputError(f"the submissions come to more than {limits.UNPACKED_BYTES // 2**20} MB")
        scripts = [path for path in work.written if path.name.lower().endswith(_SCRIPTS)]
        scripts = scripts or [path for path in work.written if path.suffix.lower() == ".txt"]
        if not scripts and work.others:
            work.remarks.append(f"only {listed(work.others[:5])} was handed in")
        return Submission(student, work.folder, tuple(sorted(scripts)), tuple(work.remarks), is_unpacked=True)


def _leaves(member: Member) -> bool:
    return ".." in member.parts or not member.parts[0] or member.parts[0].endswith(":")


def _is_nobodys(name: str, own: list[Member]) -> bool:
    """A loose file that is no script."""
    return own[0].parts == (name,) and not _ends(own[0], _HANDED_IN)


class _Unpacking:
    """One student's files. What is past a limit, or damaged, costs nobody else anything."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.room, self.files_left = folder, limits.STUDENT_BYTES, limits.STUDENT_FILES
        self.written: list[Path] = []
        self.others: list[str] = []
        self.remarks: list[str] = []

    def all_of(self, members: list[Member], within: tuple[str, ...], depth: int) -> None:
        for member in members:
            parts = (*within, *member.parts)
            if not member.parts or _is_hidden(member.parts):
                continue
            if not _ends(member, (*_UNPACKED, ".zip")):
                self.others.append(member.parts[-1])
                continue
            try:
                self.one(member, parts, depth)
            except InputError as error:
                self.remarks.append(f"{'/'.join(parts)} is not unpacked: {error.message}")

    def one(self, member: Member, parts: tuple[str, ...], depth: int) -> None:
        is_archive = _ends(member, ".zip")
        if _leaves(member):
            raise InputError("its path leaves the archive")
        if is_archive and not depth:
            raise InputError(f"more than {limits.ARCHIVE_DEPTH} archives are within one another")
        if not self.files_left:
            raise InputError(f"there are more than {limits.STUDENT_FILES} files")
        self.files_left -= 1
        # One byte past the limit is enough for the script's reader to refuse it.
        data = member.read((self.room if is_archive else min(self.room, limits.SUBMISSION_BYTES)) + 1)
        if len(data) > self.room:
            raise InputError(f"the student's files come to more than {limits.STUDENT_BYTES // 2**20} MB")
        self.room -= len(data)
        if is_archive:
            self.all_of(members_of(io.BytesIO(data)), parts, depth - 1)
        else:
            self.write(self.folder.joinpath(*map(portable, parts)), data)

    def write(self, path: Path, data: bytes) -> None:
        try:
            while path.exists():  # two members may have one name
                path = path.with_name(f"_{path.name}")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        except (OSError, RecursionError):
            raise InputError("no file can have its name here") from None
        self.written.append(path)
