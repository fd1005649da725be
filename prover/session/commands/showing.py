"""Commands that only show something."""

from __future__ import annotations

from collections.abc import Mapping

from logics import catalogue
from logics.calculus import Calculus
from logics.errors import InputError, listed, shortened, suggestion
from logics.notation.sequents import show_schema
from logics.notation.spellings import spellings
from logics.statements import statement_shape
from tactics.describe import show_term
from tactics.rules.hints import hints, rule_hints
from tactics.rules.waiting import no_goal
from tactics.state.goals import view_of

from ...export import text
from ...export.layout import lay_out, rule_picture
from ...render.goals import render_state
from ...render.lines import Line, Screen, plain, table, width, wrapped
from ...syntax.manual import ARGUMENTS, COMMANDS, COMMANDS_BY_PURPOSE, TACTICALS, TACTICS
from ...syntax.parse import Node
from ..core import Message, SessionCore
from ..labels import labelled
from ..unknown_names import course_advice

_START = """\
Start a proof, apply rules until no goal is left, and end it:
  calculus lk
  theorem t: a /\\ b |- b /\\ a
  hint
  and_l
  ...
  qed
`help RULE` draws a rule. Other topics: tactics, formulas, calculi, and any command.
"""


def goals(session: SessionCore, command: Node) -> None:
    state = session.workspace.current_proof(command.span).state
    session.listen(Message("output", render_state(state, session.screen, every=True)))


def tree(session: SessionCore, command: Node) -> None:
    drawing = session.workspace.drawing(None, command.span)
    if drawing.countermodel:
        from ...export import model

        session.say("output", model.as_text(model.portrait_of(drawing), session.screen))
    else:
        session.say("output", text.draw(lay_out(drawing, session.screen.style), session.screen))


def stats(session: SessionCore, command: Node) -> None:
    session.say("output", session.stats or "Nothing has been run yet.")


def hint(session: SessionCore, command: Node) -> None:
    state = session.workspace.current_proof(command.span).state
    view = view_of(state)
    if view is None:
        reason = no_goal(state, None)
        session.say("output", f"{reason.message.capitalize()}. {reason.notes[0]}")
        return
    rows = []
    derived = [step for proved in session.workspace.derived().values() for step in rule_hints(proved.rule, view)]
    for step in [*hints(view), *derived]:
        on = f" on {shortened(show_term(step.principal.formula, state), 40)}" if step.principal else ""
        rows.append(
            (step.text, f"{step.rule.label}{on}{', invertible' * step.invertible}{', derived' * (step in derived)}")
        )
    if not rows:
        advice = "No rule applies to this goal. `undo` a step, or type `unprovable` if no other way does better."
        session.listen(Message("output", wrapped(advice, session.screen)))
    session.listen(Message("output", table(rows, session.screen)))


def rules(session: SessionCore, command: Node) -> None:
    calculus = session.workspace.calculus
    every = [*calculus.rules.values(), *[proved.rule for proved in session.workspace.derived().values()]]
    margin = max((width(session.screen.text(rule.label)) for rule in every), default=0)
    rows = [
        (rule.name, f"{session.screen.text(rule.label):{margin}}  {show_schema(figure.conclusion, calculus.notation)}")
        for rule in every
        for figure in rule.figures
    ]
    heading = plain(session.screen.text(f"The rules of {calculus.title}, by conclusion. `help RULE` draws one."))
    session.listen(Message("output", heading + table(rows, session.screen)))


def list_calculi(session: SessionCore) -> None:
    lines: list[Line] = []
    for family, examples in catalogue.families().items():
        lines += plain(session.screen.text(family), "heading") + table(examples.items(), session.screen)
    session.listen(
        Message("output", lines + plain("Type `calculus NAME` to use one, and `help NAME` to read about it."))
    )


def help_(session: SessionCore, command: Node) -> None:
    topic = command.parts[0].text if command.parts[0] else ""
    screen, calculus = session.screen, session.workspace.calculus
    entries: Mapping[str, tuple[str, str]] = COMMANDS | TACTICS | TACTICALS | ARGUMENTS
    is_taken = topic in entries or topic in session.workspace.tactics
    derived = session.workspace.derived().get(topic)
    if not topic:
        lines = plain(_START)
        for purpose, group in COMMANDS_BY_PURPOSE.items():
            lines += plain(purpose, "heading") + table(group.values(), screen)
        if session.extra_commands:
            lines += plain("To follow the lesson", "heading") + table(session.extra_commands.items(), screen)
        else:
            lines += plain(course_advice())
    elif topic == "tutorial":
        lines = plain(course_advice())
    elif rule := (
        calculus.rule(topic)
        or (derived and derived.rule)
        or (None if is_taken else labelled(command.parts[0], calculus))
    ):
        facts = (
            [f"It is derived, by {listed(sorted(derived.steps)) if derived.steps else 'no step'}."] if derived else []
        )
        facts += ["It is invertible: it never loses a proof."] * rule.invertible
        facts += ["Whatever has a proof has one without it."] * rule.admissible + [rule.advice] * bool(rule.advice)
        facts += [f"It is also called {alias}." for alias in rule.aliases]
        picture = text.draw(rule_picture(calculus, screen.style, [rule]), Screen(max(screen.width, 130), screen.ascii))
        lines = plain(
            "\n".join([picture, "", "Read it upwards: the goal is below the line, the new goals above.", *facts])
        )
    elif topic == "tactics":
        lines = table([*ARGUMENTS.values(), *TACTICALS.values(), *TACTICS.values()], screen)
    elif topic == "formulas":
        lines = _formulas(calculus, screen)
    elif topic in ("calculi", "calculus"):
        lines = table(
            [COMMANDS["calculus"], *[(name, catalogue.builtin(name).about) for name in catalogue.names()]], screen
        )
    elif topic in entries:
        lines = table([entries[topic]], screen)
    elif definition := session.workspace.tactics.get(topic):
        parameters = f"({', '.join(definition.parameters)})" if definition.parameters else ""
        lines = plain(f"tactic {topic}{parameters} = {definition.body.span.text}")
    elif topic.lower() in catalogue.names():
        lines = table([(topic, catalogue.builtin(topic).about)], screen) + _formulas(catalogue.builtin(topic), screen)
    else:
        known = [*calculus.rules, *entries, "tactics", "formulas", "calculi"]
        raise InputError(f"there is no help on {topic}{suggestion(topic, known)}", command.parts[0])
    session.listen(Message("output", lines))


def _formulas(calculus: Calculus, screen: Screen) -> list[Line]:
    operators = sorted(spellings(calculus.notation).operators.values(), key=lambda operator: -operator.level)
    rows = [("  ".join(s for s in op.every_spelling if s.isascii() or not screen.ascii), op.name) for op in operators]
    heading = (
        f"A statement of {calculus.name} is written: {statement_shape(calculus)}\nIts connectives, tightest first:"
    )
    other = "`notation textbook` reads words, Rxy and v too."
    last = (
        "Words are connectives, Rxy is R(x, y), and quantifiers bind tightly."
        if calculus.notation.is_textbook
        else other
    )
    return plain(heading) + table(rows, screen) + plain(f"LaTeX macros are read as their symbols. {last}")
