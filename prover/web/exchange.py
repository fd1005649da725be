"""What the page and Python say to each other."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypedDict, TypeVar

from logics.errors import InputError
from tactics.effort import Effort

from ..export.markup import Html
from .store import PageFiles, Store

Action = Mapping[str, str]  # "do" says which, and the rest are its arguments and the fields of its form
_Item = TypeVar("_Item")


class Received(dict[str, str]):
    """An action as it was sent."""

    def __missing__(self, key: str) -> str:
        raise InputError(f"the request `{self['do']}` lacks its field `{key}`")


def item_at(items: Sequence[_Item], number: str) -> _Item:
    if not (number.isdecimal() and len(number) < 10 and int(number) < len(items)):
        raise InputError("the request names something that is not on the page")
    return items[int(number)]


class Download(TypedDict):
    name: str
    base64: str


def download(name: str, data: str | bytes) -> Download:
    return {"name": name, "base64": b64encode(data.encode() if isinstance(data, str) else data).decode()}


class Editing(TypedDict):
    key: str  # of the store
    label: str
    placeholder: str


class Reply(TypedDict, total=False):
    """The page changes only what is mentioned. page/exchange.js has the same type."""

    place: str
    changes: dict[str, str | None]
    title: str
    screen: str  # which section is shown
    panes: dict[str, Html]  # by their ids
    editing: Editing
    download: Download
    then: Action  # to be sent next, unless the user is quicker


class Handouts(NamedTuple):
    """What a teacher has published, or what `prover web` was given."""

    texts: dict[str, str]
    sheets: list[str]


@dataclass
class Surroundings:
    handouts: Handouts
    folder: Path | None  # whose files may be read and written
    store: Store = field(default_factory=Store)
    columns: int = 80
    progress: Callable[[Effort], None] = lambda _: None

    def texts(self) -> dict[str, str]:
        """A sheet's files stay the teacher's."""
        own, given = self.store.all("file"), self.handouts.texts
        return own | given if self.handouts.sheets else given | own

    def sheets(self) -> list[str]:
        return list(dict.fromkeys([*self.handouts.sheets, *self.store.all("sheet")]))

    def files(self, more: Mapping[str, str] | None = None) -> PageFiles:
        return PageFiles(self.folder, texts=self.texts() | dict(more or {}))


class GoTo(Exception):
    """Ends an action by opening another place, perhaps to do something there."""

    def __init__(self, place: str, then: Action | None = None) -> None:
        self.place, self.then = place, then


class Place:
    """An action `{"do": "x"}` is handled by the method `on_x`, and by default shows the place again."""

    def __init__(self, name: str, around: Surroundings) -> None:
        self.name, self.around, self.store = name, around, around.store

    def is_current(self) -> bool:
        """Whether what it has worked out still holds."""
        return False

    def act(self, action: Action) -> Reply:
        handler: Callable[[Action], Reply | None] = getattr(self, f"on_{action['do']}", lambda _: None)
        return handler(action) or self.shown()

    def shown(self) -> Reply:
        raise NotImplementedError
