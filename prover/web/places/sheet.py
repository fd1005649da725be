"""A sheet: the list of its exercises, and one of them."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path

from logics.errors import InputError, ProverError, Source, Span, counted, shortened
from logics.warnings import heeding

from ...export.markup import Content, Html, markup, tag
from ...grading.sheet import difference
from ...session.commands.proving import end_proof
from ...session.core import Record
from ...session.session import Session
from .. import widgets
from ..exchange import Action, Place, Reply, Surroundings, download
from ..sheets import Exercise, answers_in, exercises, filled_in, handed_out
from ..store import Store
from ..widgets import action, card, go
from .proof import ProofPlace


def _read(sheet: str, around: Surroundings) -> tuple[Source, list[Exercise]]:
    files = around.files()
    source = Source(sheet, handed_out(files.read_own(Path(sheet)).text))
    with heeding(lambda _: None):
        return source, exercises(source, files)


def _place(sheet: str, exercise: Exercise) -> str:
    return f"exercise/{sheet}/{exercise.proof.name}"


def _worth(exercise: Exercise) -> str:
    points = exercise.proof.conditions.points
    return f"{points:g} point{'s' * (points != 1)}"


def _verdict(store: Store, place: str) -> str:
    """It is kept with the answer that earned it, and holds only while that has not been edited."""
    verdict, _, answer = store.get("solved", place).partition("\n")
    return verdict if answer == store.get("text", place) else ""


def take_back(script: str, around: Surroundings) -> str | None:
    """If the script is a filled-in copy of a sheet, its answers go to those exercises that are not solved here."""
    for sheet in around.sheets():
        source, found = _read(sheet, around)
        if not any((answers := answers_in(source, found, script)).values()):
            continue
        for exercise in found:
            place, answer = _place(sheet, exercise), answers[exercise.proof.name]
            if answer and not _verdict(around.store, place):
                if earlier := around.store.get("text", place):
                    answer += "\n% What was here before:\n" + re.sub("(?m)^(?=.)", "% ", earlier)
                around.store.set("text", place, answer)
                ExercisePlace(place, around).act({"do": "check"})
        return f"sheet/{sheet}"
    return None


class SheetPlace(Place):
    @property
    def sheet(self) -> str:
        return self.name.removeprefix("sheet/")

    def on_hand_in(self, action: Action) -> Reply:
        source, found = _read(self.sheet, self.around)
        answers = {exercise.proof.name: self.store.get("text", _place(self.sheet, exercise)) for exercise in found}
        name = re.sub(r"[^\w -]+", "", action["student"]).strip() or Path(self.sheet).stem
        return {"download": download(f"{name}.prf", filled_in(source, found, answers))}

    def shown(self) -> Reply:
        found, cards, done = _read(self.sheet, self.around)[1], [], 0
        for exercise in found:
            place = _place(self.sheet, exercise)
            solved = _verdict(self.store, place)
            state = solved or ("begun, but not solved" if self.store.get("text", place) else "not begun")
            statement = re.findall(r"(?m)^[ \t]*theorem\s+(.*)", exercise.preamble) or [exercise.proof.name]
            detail = f"{exercise.calculus} · {_worth(exercise)} · {state}"
            cards.append(
                card(tag("code", shortened(statement[-1])), detail, action("go", place=place), ".solved" * bool(solved))
            )
            done += bool(solved)
        name = tag("label", "Your name ", tag("input", name="student", required=True, autocomplete="name"))
        listing = markup(
            tag("h1", self.sheet),
            tag("p", f"{done} of {counted(len(found), 'exercise')} solved. This browser keeps your answers."),
            tag("div.cards.wide", cards),
            tag("form.hand-in", name, tag("button.main", "Download to hand in"), data_action=action("hand_in")),
        )
        return {"title": self.sheet, "screen": "listing", "panes": {"listing": listing}}


class ExercisePlace(ProofPlace):
    placeholder = "Your steps appear here, and you can edit them."

    def set_up(self) -> None:
        self.sheet, _, name = self.name.removeprefix("exercise/").rpartition("/")
        source, self.exercises = _read(self.sheet, self.around)
        names = [exercise.proof.name for exercise in self.exercises]
        if name not in names:
            raise InputError(f"{self.sheet} has no exercise {name}")
        self.number, session = names.index(name), self.session
        gaps = {exercise.gap.start: exercise for exercise in self.exercises[: self.number]}
        with heeding(lambda _: None):
            for piece in session.pieces(source):
                if piece.span.start == self.exercises[self.number].gap.start:
                    break
                if piece.span.start not in gaps or not self.answer(gaps[piece.span.start]):
                    session.execute(piece)
        session.history = [Record(session.workspace, tuple(session.script()))]
        self.asked = end_proof(session.workspace, "admitted", Span.of("")).last

    def answer(self, earlier: Exercise) -> bool:
        """Runs the user's proof of an earlier exercise, so that it can be used."""
        place, inner = _place(self.sheet, earlier), Session(files=self.files, workspace=self.session.workspace)
        with suppress(ProverError):
            if _verdict(self.store, place) == "proved":
                inner.run(Source("<script>", self.store.get("text", place)))
        if inner.workspace.proof is None:
            self.session.record(inner.workspace, tuple(inner.script()))
        return inner.workspace.proof is None

    def note_progress(self) -> None:
        assert self.asked
        result = self.session.workspace.results.get(self.asked.name)
        is_solved = result and result.status != "admitted" and not difference(self.asked, result)
        self.store.set("solved", self.name, f"{result.status}\n{self.script.text}" if result and is_solved else None)

    def brief(self) -> Content:
        exercise, is_solved = self.exercises[self.number], bool(_verdict(self.store, self.name))
        parts: list[Html] = []
        for run in re.finditer(r"(?m)((?:^[ \t]*%.*\n?)+)|((?:^(?![ \t]*%).*\n?)+)", exercise.preamble):
            if run[0].strip():
                parts.append(
                    widgets.prose(re.sub(r"(?m)^[ \t]*%+ ?", "", run[1])) if run[1] else tag("pre", run[2].strip())
                )
        following = [go("Next", _place(self.sheet, e), ".main" * is_solved) for e in self.exercises[self.number + 1 :]]
        return [
            tag("p.where", f"{self.sheet}: exercise {self.number + 1} of {len(self.exercises)}, {_worth(exercise)}"),
            tag("h2", exercise.proof.name, tag("span.state.proved", "solved") if is_solved else None),
            parts,
            widgets.prose("If it has no proof, claim that with `unprovable`, which a click on “goal 1” offers."),
            tag("nav", go("All exercises", f"sheet/{self.sheet}"), following[:1], aria_label="Exercises"),
        ]
