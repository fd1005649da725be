"""A proof: its tree, its script, and a command line. Lessons and exercises are proofs with a text beside them."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from logics.errors import InputError, ProverError, Span, counted
from logics.warnings import heeding
from tactics.state.goals import State

from ... import text
from ...console.warning import dead_end
from ...export import html, marked
from ...export.formats import Options, render
from ...export.layout import lay_out
from ...export.markup import Content, Html, markup, tag
from ...pointing import Controller
from ...render.lines import Screen, text_of
from ...render.outputs import closed_branch
from ...session.core import Message, Record, located
from ...session.saving import script_text
from ...session.session import Session
from ...view.tree import Target
from .. import links, menus, widgets
from ..exchange import Action, Place, Reply, Surroundings, download, item_at
from ..exports import export_dialog, link_dialog
from ..script import Script
from ..store import TYPED
from ..tree import TreeDrawing
from ..widgets import action, button, typing

_MOST_MESSAGES = 40


class ProofPlace(Place):
    placeholder = "calculus lk\ntheorem t: a /\\ b |- b /\\ a"

    def __init__(self, name: str, around: Surroundings) -> None:
        super().__init__(name, around)
        self.texts, self.files = around.texts(), around.files(json.loads(self.store.get("brought", name) or "{}"))
        self.messages: list[Html] = []
        self.faults: list[tuple[Span, widgets.Fault]] = []
        self.menu: Html | None = None
        self.lost: tuple[int, Record, str] | None = None  # where in the history the proof was lost, and the warning
        self.drawing: TreeDrawing | None = None
        self.session = session = Session(files=self.files)
        self.set_up()
        session.listen, session.progress = self.listen, lambda effort: around.progress(effort)
        self.script = Script(session)
        self.controller = Controller(session, self.click, self.ask, self.tell)

    def set_up(self) -> None:
        """Gives the session what comes before the user's own text."""

    def brief(self) -> Content:
        return None

    def note_progress(self) -> None:
        """After each action."""

    def is_current(self) -> bool:
        return self.texts == self.around.texts()

    # Running commands.

    def act(self, action: Action) -> Reply:
        self.session.screen, self.menu = Screen(self.around.columns), None
        written = text.source("", self.store.get("text", self.name)).text
        until = len(written) if action["do"] == "check" else int(self.store.get("checked", self.name) or 0)
        if action["do"] != "ponder":
            self.messages, self.faults = [], []
        if (written, until) != (self.script.text, self.script.checked):
            with self.reporting():
                self.script.follow(written, until)
            self.controller.reset()
            self.drawing = None
            if action["do"] != "check" and not self.faults:
                self.messages = []
        reply: Reply | None = None
        with self.reporting():
            reply = getattr(self, f"on_{action['do']}", lambda _: None)(action)
        self.store.set("text", self.name, self.script.text or None)
        self.store.set("checked", self.name, str(self.script.checked) if self.script.checked else None)
        self.note_progress()
        return reply or self.shown()

    @contextmanager
    def reporting(self) -> Iterator[None]:
        try:
            with heeding(self.report), located(None):
                yield
        except ProverError as error:
            self.report(error)
        except KeyboardInterrupt:
            self.tell("Stopped. Nothing has changed.", ".warning")

    def report(self, fault: widgets.Fault) -> None:
        self.messages.append(widgets.fault(fault, self.around.columns))
        if fault.span and fault.span.source is self.script.source:
            self.faults.append((fault.span, fault))

    def listen(self, message: Message) -> None:
        if message.kind in ("output", "answer"):
            self.messages.append(tag("div.message", widgets.lines(message.lines)))
        elif message.lines:
            self.tell(text_of(message.lines), f".{message.lines[0][0][0] or 'note'}")

    def tell(self, words: str, classes: str = "") -> None:
        self.messages.append(tag(f"div.message.said{classes}", widgets.prose(words)))

    def run(self, typed: str) -> None:
        before = self.session.workspace.proof
        try:
            for piece in self.session.pieces(text.source(TYPED, typed)):
                self.script.enter(piece)
        finally:
            self.controller.reset()
            self.drawing = None
        proof = self.session.workspace.proof
        is_step = before and proof and proof.attempt and proof.attempt.before is before.state
        if before and proof and is_step and (account := closed_branch(before.state, proof.state, self.session.screen)):
            self.listen(Message("output", account))

    def click(self, command: str) -> None:
        """The click that closes the last goal also has the proof checked."""
        self.run(command)
        proof = self.session.workspace.proof
        if proof and proof.state.goals is None and not command.startswith("undo"):
            self.run("qed")

    def ask(self, begun: str, asked: str) -> None:
        self.menu = menus.question(begun, asked)

    # Actions.

    def on_type(self, action: Action) -> None:
        if "line" in action:
            self.run(action["line"])
        else:
            if "rest" in action:  # the question stays open if the answer is refused
                self.menu = menus.question(action["command"], action["asked"], action["rest"])
            self.click(action["command"] + action.get("rest", ""))
            self.menu = None

    def has_step(self) -> bool:
        """To take back with the button. The statement is none."""
        kinds = [line.command.kind for line in self.session.history[-1].script]
        return self.script.can_undo and kinds not in (["theorem"], ["calculus"], ["notation"])

    def on_undo(self, _: Action) -> None:
        """`qed` goes with the step before it."""
        if not self.has_step():
            return
        self.run("undo")
        proof = self.session.workspace.proof
        if proof and proof.state.goals is None and self.script.can_undo:
            self.run("undo")

    def on_redo(self, _: Action) -> None:
        self.run("redo")
        proof = self.session.workspace.proof
        if proof and proof.state.goals is None and self.script.taken_back:
            self.run("redo")

    def target(self, action: Action) -> Target | None:
        """None if the click was on a picture that is out of date."""
        is_fresh = self.drawing and self.drawing.name == action["drawing"]
        return item_at(self.drawing.targets, action["at"]) if self.drawing and is_fresh else None

    def on_point(self, action: Action) -> None:
        drawing, target, every = self.drawing, self.target(action), "every" in action
        if drawing is None or target is None:
            return
        self.controller.menu = None
        if target.kind == "step" and self.controller.reductions(drawing.view, target.site):
            every = True
        elif target.kind == "step" and not every and (rule := drawing.view.rule(target.site)):
            self.menu = menus.of_step(drawing.view, target.site, rule, drawing, action["at"])
            return
        if target.kind == "formula" and target.site != drawing.view.current:
            self.controller.activate(target)  # which selects its goal
        self.controller.activate(target, every)
        if not (self.controller.menu or self.menu):
            self.drawing = None
        self.open_menu()

    def on_take(self, action: Action) -> None:
        if self.controller.menu and self.drawing and self.drawing.name == action["drawing"]:
            self.controller.take(item_at(self.controller.menu.offers, action["offer"]))
            self.open_menu()

    def open_menu(self) -> None:
        if (menu := self.controller.menu) and (drawing := self.drawn()):
            calculus, cursor = self.session.workspace.calculus, self.controller.cursor
            self.menu = menus.of_offers(menu.title, menu.offers, calculus, drawing, cursor)

    def on_retreat(self, action: Action) -> None:
        if target := self.target(action):
            self.controller.go_back(target.site)

    def last_step(self) -> tuple[State, State] | None:
        workspace = self.session.workspace
        proof = workspace.proof if workspace.warns_of_dead_ends else None
        return (proof.attempt.before, proof.state) if proof and proof.attempt else None

    def on_ponder(self, _: Action) -> Reply:
        if (step := self.last_step()) and (warning := dead_end(*step)):
            self.lost = len(self.session.history) - 1, self.session.history[-1], warning
        return {"panes": {"messages": self.said()}}

    def said(self) -> Html:
        """The warning of a dead end stays until its step is taken back."""
        history, messages = self.session.history, self.messages[-_MOST_MESSAGES:]
        if self.lost and self.session.workspace.proof and any(r is self.lost[1] for r in history[self.lost[0] :][:1]):
            since = len(history) - 1 - self.lost[0]
            again = f"The proof was lost {counted(since + 1, 'step')} ago. `undo {since + 1}` goes back to before that."
            messages = [*messages, tag("div.message.said.warning", widgets.prose(again if since else self.lost[2]))]
        return markup(messages)

    def on_rules(self, _: Action) -> Reply:
        calculus = self.session.workspace.calculus
        return {"panes": {"dialog": widgets.dialog(f"The rules of {calculus.title}", widgets.rule_figures(calculus))}}

    def on_export(self, _: Action) -> Reply:
        workspace = self.session.workspace
        return {"panes": {"dialog": export_dialog(workspace, bool(self.around.folder))}}

    def whole_script(self) -> str:
        return script_text(self.session, list(self.session.history[0].script), Path()) + self.script.text

    def on_download(self, action: Action) -> Reply:
        if "file" in action and action["file"] in self.files.written:
            return {"download": download(action["file"], self.files.written[action["file"]])}
        if "file" in action:
            raise InputError("that file is out of date: run its command again")
        if "format" not in action:
            return {"download": download(f"{self.theorem_name() or 'proof'}.prf", self.whole_script())}
        drawing = self.session.workspace.drawing(None, None)
        name, options = drawing.name + action["format"], Options.named(action.get("options", "").split())
        return {"download": download(name, render(drawing, Path(name), options))}

    def on_link(self, _: Action) -> Reply:
        fragment = links.fragment(self.whole_script(), self.files.seen)
        return {"panes": {"dialog": link_dialog(fragment, bool(self.around.folder))}}

    # Drawing.

    def theorem_name(self) -> str:
        subject = self.session.workspace.proof or self.session.workspace.last
        return subject.name if subject else ""

    def drawn(self) -> TreeDrawing | None:
        if self.drawing is None and (view := self.session.view):
            view, is_live = view.in_style(marked.STYLE), self.session.workspace.proof is not None
            name = os.urandom(4).hex()
            self.drawing = TreeDrawing(view, is_live, self.controller.toggled, self.controller.anchor, name)
        return self.drawing

    def tree(self) -> Html:
        workspace = self.session.workspace
        if not workspace.proof and (last := workspace.last) and last.refutation and last.refutation.countermodel:
            from ...export import model

            return model.as_markup(model.portrait_of(workspace.drawing(None, None)))
        if drawing := self.drawn():
            return drawing.html
        if workspace.last:
            picture = lay_out(workspace.drawing(None, None), marked.STYLE, 400, 60)
            return tag("div.sequent-prover", html.body(picture))
        return tag("p.empty", "No proof is in progress. Begin one with ", tag("code", "theorem NAME: STATEMENT"))

    def heading(self) -> Html:
        workspace = self.session.workspace
        where = tag("span.calculus", workspace.calculus.name)
        if proof := workspace.proof:
            goals = len(proof.state.open_goals())
            state = f"{counted(goals, 'open goal')}: click a formula" if goals else "no goal is left"
            return tag(
                "h1", proof.name, where, tag("span.state", state), typing("qed", "qed", ".main") if not goals else None
            )
        if last := workspace.last:
            return tag("h1", last.name, where, tag(f"span.state.{last.status}", last.status))
        return tag("h1", where)

    def tools(self) -> Html:
        proof = self.session.workspace.proof
        is_idle = not (proof and proof.state.goals)
        is_allowed = proof is None or "auto" not in proof.conditions.forbidden
        controls = markup(
            button("Undo", action("undo"), id="undo", disabled=not self.has_step()),
            button("Redo", action("redo"), id="redo", disabled=not self.script.taken_back),
            typing("Hint", "hint", id="hint", disabled=is_idle),
            typing("Auto", "auto", id="auto", disabled=is_idle or not is_allowed),
            *[button(name, action(name.lower()), id=name.lower()) for name in ("Rules", "Export", "Link")],
        )
        return markup(self.heading(), tag("div", controls))

    def shown(self) -> Reply:
        offered = [button(f"Download {name}", action("download", file=name)) for name in self.files.written]
        reply: Reply = {
            "title": self.theorem_name(),
            "screen": "proof",
            "editing": {"key": f"text:{self.name}", "label": "Script", "placeholder": self.placeholder},
            "panes": {
                "brief": markup(self.brief()),
                "tools": self.tools(),
                "tree": self.tree(),
                "messages": self.said(),
                "underlay": widgets.underlay(self.script.text, self.script.checked, self.faults),
                "files": markup(offered),
                "menu": self.menu or Html(),
            },
        }
        if self.last_step() and not (self.menu or self.faults):
            reply["then"] = {"do": "ponder"}
        return reply
