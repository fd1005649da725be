"""Every file that the prover reads or writes goes through here."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from logics import limits
from logics.errors import InputError, Source, Span

from . import text


def read_text(path: Path, span: Span | None = None, most: int = limits.FILE_BYTES) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {reason_of(error)}", span) from None
    if len(data) > most:
        raise InputError(f"cannot read {path}: it is larger than the limit of {most // 2**20} MB", span)
    return text.decode(str(path), data)


def read_source(path: Path, span: Span | None = None, most: int = limits.FILE_BYTES) -> Source:
    return text.source(str(path), read_text(path, span, most))


def write_atomically(path: Path, data: str | bytes, span: Span | None = None) -> None:
    """The file is either as it was or wholly new."""
    content = data.encode() if isinstance(data, str) else data
    temporary = None
    try:
        if path.exists() and not path.is_file():  # a terminal, a pipe, or a folder that will refuse
            path.write_bytes(content)
            return
        target = Path(os.path.realpath(path))
        mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
        if mode is not None and not os.access(target, os.W_OK):
            raise PermissionError(13, "Permission denied")
        temporary = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
        with temporary.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            temporary.chmod(mode)
        temporary.replace(target)
    except (OSError, ValueError) as error:
        missing = isinstance(error, FileNotFoundError) and not os.path.isdir(path.parent)
        reason = f"there is no folder {path.parent}" if missing else reason_of(error)
        raise InputError(f"cannot write {path}: {reason}", span) from None
    finally:
        if temporary:
            with suppress(OSError, ValueError):
                temporary.unlink()


def require_other_file(output: Path, inputs: Iterable[Path], span: Span | None = None) -> None:
    for path in inputs:
        with suppress(OSError, ValueError):
            if output.samefile(path):
                raise InputError(f"the output would replace {path}, which it is made from", span)


def relative(file: str | Path, folder: Path | None) -> str:
    """The name of a file as seen from `folder`; its full path if there is none, or it is on another drive."""
    try:
        return Path(os.path.relpath(file, folder) if folder else os.path.abspath(file)).as_posix()
    except ValueError:
        return relative(file, None)


def tutorials_folder() -> Path:
    """A wheel has the tutorials inside the package, and a checkout beside it."""
    package = Path(__file__).parent
    return next(path for path in (package / "tutorials", package.parent / "tutorials") if path.is_dir())


def state_folder() -> Path:
    """Where the console keeps its history and its journals, and the course its progress."""
    if chosen := os.environ.get("PROVER_STATE"):
        return Path(chosen)
    from platformdirs import user_state_path

    return user_state_path("sequent-prover", appauthor=False)


def reason_of(error: Exception) -> str:
    reason = getattr(error, "strerror", None) or str(error)
    return reason[0].lower() + reason[1:]


@dataclass(frozen=True)
class Files:
    """What a script may do with files. With a `jail`, it reads only there and writes nowhere."""

    jail: Path | None = None
    most: int = limits.FILE_BYTES

    def locate(self, name: str, span: Span) -> Path:
        """A name in a file is relative to that file; one typed at the console, to the working folder."""
        if self.jail is None:
            name = os.path.expanduser(name)
        return Path(name) if span.source.name.startswith("<") else Path(span.source.name).parent / name

    def read(self, name: str, span: Span) -> Source:
        return self.read_own(self.locate(name, span), span)

    def allows(self, path: Path) -> bool:
        return self.jail is None or Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self.jail))

    def read_own(self, path: Path, span: Span | None = None) -> Source:
        if not self.allows(path):
            raise InputError(f"a submission may not read {path}, which is outside its own folder", span)
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(f"cannot read {path}: it is not a file", span)
        return read_source(path, span, self.most)

    def write(self, name: str, data: str | bytes, span: Span) -> None:
        if self.jail is not None:
            raise InputError("a submission may not write files", span)
        path = self.locate(name, span)
        require_other_file(path, [Path(span.source.name)], span)
        write_atomically(path, data, span)
