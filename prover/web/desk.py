"""Answers the page. All that it holds is worked out from the request, so a new desk can take over at any time."""

from __future__ import annotations

import json
from base64 import b64decode
from collections.abc import Callable
from importlib import import_module
from itertools import chain, count
from pathlib import Path, PurePath
from urllib.parse import unquote

from logics import limits
from logics.errors import InputError, ProverError, Source, Span
from logics.warnings import heeding, warn
from tactics.effort import Effort

from .. import text
from ..export.markup import Html, markup
from ..session.core import located
from . import links, widgets
from .exchange import Action, GoTo, Handouts, Place, Received, Reply, Surroundings

# By the first word of a place. Its module is imported when it is first visited.
_PLACES = {
    "start": "start.StartPlace",
    "proof": "proof.ProofPlace",
    "course": "course.CoursePlace",
    "lesson": "course.LessonPlace",
    "sheet": "sheet.SheetPlace",
    "exercise": "sheet.ExercisePlace",
    "rules": "calculi.RulesPlace",
    "file": "calculi.RuleFilePlace",
}


class Desk:
    def __init__(self, handouts: Handouts, folder: Path | None = None) -> None:
        self.around = Surroundings(handouts, folder)
        self.place: Place | None = None

    def answer(self, request: str, goes_on: Callable[[str], bool] = lambda _: True) -> str:
        """JSON to JSON. Long work tells `goes_on` how far it is, and stops if that says no."""

        def progress(effort: Effort) -> None:
            if not goes_on(f"Searching: {effort.applications:,} steps in {effort.seconds:.0f} s"):
                raise KeyboardInterrupt

        asked, around = json.loads(request), self.around
        around.store.entries, around.store.changes = asked["store"], {}
        around.columns, around.progress = min(max(int(asked["columns"]), 40), 160), progress
        faults: list[widgets.Fault] = []
        try:
            with heeding(faults.append), located(None):
                reply = self.reply(asked["place"], Received(asked["action"]))
        except (Exception, KeyboardInterrupt) as error:
            faults.append(_worded(error))
            self.place, around.store.changes = None, {}
            reply = {} if asked["action"]["do"] not in ("show", "follow") else self.reply("start", {"do": "show"})
        notices = markup([widgets.fault(fault, around.columns) for fault in faults])
        reply["panes"] = {"notices": notices, "menu": Html(), **reply.get("panes", {})}
        reply["changes"] = around.store.changes
        return json.dumps(reply)

    def reply(self, name: str, action: Action) -> Reply:
        try:
            if action["do"] == "go":
                raise GoTo(action["place"])
            if action["do"] == "follow":
                self.follow(action["link"])
            if action["do"] == "open":
                self.open(PurePath(action["name"]).name, _decoded(action["base64"]))
            reply = self.at(name).act(action)
        except GoTo as move:
            # What a script does is left to a request of its own, so that the script is kept whatever happens.
            name, reply = move.place, self.at(move.place).act({"do": "show"})
            if move.then:
                reply["then"] = move.then
        reply["place"] = name
        return reply

    def at(self, name: str) -> Place:
        if not (self.place and self.place.name == name and self.place.is_current()):
            module, class_ = _PLACES.get(name.partition("/")[0], _PLACES["start"]).split(".")
            self.place = None
            self.place = getattr(import_module(f".places.{module}", __package__), class_)(name, self.around)
        assert self.place
        return self.place

    def follow(self, link: str) -> None:
        """Its files are seen by its own script alone, so that it cannot change the user's."""
        handouts = self.around.handouts
        if (name := unquote(link.removeprefix(links.HANDOUT))) in handouts.sheets:
            raise GoTo(f"sheet/{name}")
        if name in handouts.texts and name.endswith(".calc"):
            self.open(name, handouts.texts[name].encode())
        script, files = (handouts.texts[name], {}) if name in handouts.texts else links.carried(link)
        place = self.around.store.proof_of(script)
        self.around.store.set("brought", place, json.dumps(files) if files else None)
        raise GoTo(place, {"do": "check"})

    def open(self, name: str, data: bytes) -> None:
        from .places.sheet import take_back
        from .sheets import looks_like_a_sheet

        if len(data) > limits.SUBMISSION_BYTES:
            raise InputError(f"{name} is larger than {limits.SUBMISSION_BYTES // 2**20} MB, which the page cannot keep")
        store, content = self.around.store, text.source(name, text.decode(name, data)).text
        is_sheet, place = looks_like_a_sheet(name, content), Span(Source(name, ""), 0, 0)
        if sheet := take_back(content, self.around):
            raise GoTo(sheet)
        texts = self.around.texts()
        names = (f"{PurePath(name).stem}-{number}{PurePath(name).suffix}" for number in count(2))
        spare = next(other for other in chain([name], names) if texts.get(other, content) == content)
        if spare != name and (is_sheet or name in self.around.sheets()):
            warn(f"another file has this name, so this one is called {spare}", place)
            name = spare
        elif spare != name and store.get("file", name):
            warn(f"the file that had this name is now called {spare}", place)
            store.set("file", spare, store.get("file", name))
        store.set("file", name, content)
        if name.endswith(".calc"):
            raise GoTo(f"file/{name}")
        if is_sheet:
            store.set("sheet", name, "yes")
            raise GoTo(f"sheet/{name}")
        raise GoTo(store.proof_of(content), {"do": "check"})


def _decoded(base64: str) -> bytes:
    try:
        return b64decode(base64)
    except ValueError:
        raise InputError("the file was damaged on its way from the page") from None


def _worded(error: BaseException) -> ProverError:
    if isinstance(error, KeyboardInterrupt):
        return ProverError("it was stopped")
    if isinstance(error, ProverError):
        return error
    return ProverError(f"internal error ({type(error).__name__}: {error}). Your work is as it was.")
