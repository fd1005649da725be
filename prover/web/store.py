"""The user's work. The browser keeps it and sends it with each request, so Python may be restarted at any time.

text:PLACE      what the editor holds there
checked:PLACE   how much of that has been run
solved:PLACE    that the exercise there is done
file:NAME       a file of the user's own
sheet:NAME      that this file is a sheet
brought:PLACE   the files that came with a link, as JSON
"""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path

from logics.errors import InputError, Source, Span

from .. import text
from ..files import Files, read_source, write_atomically

TYPED = "<command>"  # the name of what is typed on the command line


class Store:
    def __init__(self) -> None:
        self.entries: dict[str, str] = {}
        self.changes: dict[str, str | None] = {}

    def get(self, kind: str, name: str) -> str:
        return self.entries.get(f"{kind}:{name}", "")

    def set(self, kind: str, name: str, value: str | None) -> None:
        key = f"{kind}:{name}"
        if self.entries.get(key) == value:
            return
        self.changes[key] = value
        if value is None:
            del self.entries[key]
        else:
            self.entries[key] = value

    def all(self, kind: str) -> dict[str, str]:
        prefix = f"{kind}:"
        return {key[len(prefix) :]: value for key, value in sorted(self.entries.items()) if key.startswith(prefix)}

    def proof_of(self, script: str) -> str:
        """The place of a proof with this script, which is made unless there is one."""
        for place, other in self.all("text").items():
            if other == script and place.startswith("proof/") and not self.get("brought", place):
                return place
        names = [place.removeprefix("proof/") for place in self.all("text")]
        place = f"proof/{max([int(name) for name in names if name.isdecimal()], default=0) + 1}"
        self.set("text", place, script)
        return place


@dataclass(frozen=True)
class PageFiles(Files):
    """A file is one of `texts`, or else lies in the `jail`. What is written is offered as a download.

    Only a command that is typed also writes to the disk, since a script may have come from anyone.
    """

    texts: dict[str, str] = field(default_factory=dict)
    seen: dict[str, str] = field(default_factory=dict)
    written: dict[str, str | bytes] = field(default_factory=dict)

    def locate(self, name: str, span: Span) -> Path:
        return Path(os.path.normpath(super().locate(name, span).as_posix()))

    def read_own(self, path: Path, span: Span | None = None) -> Source:
        name = path.as_posix()
        if name in self.texts:
            source = text.source(name, self.texts[name])
        elif self.jail is None:
            raise InputError(f"there is no file {name} here", span, ["Bring it in with Open."])
        elif not (located := self.on_disk(path, span)).is_file():
            raise InputError(f"there is no file {name} here, nor in the folder where the prover was started", span)
        else:
            source = Source(name, read_source(located, span, self.most).text)
        self.seen[name] = source.text
        return source

    def write(self, name: str, data: str | bytes, span: Span) -> None:
        path = self.locate(name, span)
        if self.jail and span.source.name == TYPED:
            write_atomically(self.on_disk(path, span), data, span)
        else:
            self.written[path.name] = data

    def on_disk(self, path: Path, span: Span | None) -> Path:
        assert self.jail
        if "\0" in str(path) or not self.allows(self.jail / path):
            raise InputError(f"{path} is outside the folder where the prover was started", span)
        return self.jail / path
