"""The rule sheets, and an editor for a calculus of one's own."""

from __future__ import annotations

import re
from pathlib import Path

from logics import catalogue
from logics.calculus import Calculus, Rule
from logics.errors import ProverError, counted
from logics.statements import statement_shape
from logics.warnings import heeding

from ...export.markup import Html, markup, tag
from ...session.core import located
from .. import widgets
from ..exchange import Action, GoTo, Place, Reply, download
from ..widgets import action, button, go

_FIRST_FILE = """\
% Intuitionistic linear logic, in which a hypothesis may go unused.
calculus mine "My calculus"
extends ill

rule weaken "weaken"
  Γ |- C
  ---------
  Γ, A |- C
"""


def _own_first(calculus: Calculus, text: str) -> list[Rule]:
    own = re.findall(r"(?m)^rule\s+(\S+)", text)
    return sorted(calculus.rules.values(), key=lambda rule: rule.name not in own)


class RulesPlace(Place):
    def shown(self) -> Reply:
        calculus = catalogue.builtin(self.name.partition("/")[2] or "lk")
        choices = [
            go(name, f"rules/{name}", ".main" * (name == calculus.name))
            for family in catalogue.families().values()
            for name in family
        ]
        listing = markup(
            tag("nav.choices", choices, aria_label="Calculi"),
            tag("h1", f"The rules of {calculus.title}"),
            tag("p", calculus.about, " A statement is written: ", tag("code", statement_shape(calculus))),
            widgets.rule_figures(calculus),
        )
        return {"title": f"Rules of {calculus.name}", "screen": "listing", "panes": {"listing": listing}}


class RuleFilePlace(Place):
    @property
    def file(self) -> str:
        return self.name.removeprefix("file/")

    def on_download(self, _: Action) -> Reply:
        return {"download": download(Path(self.file).name, self.store.get("file", self.file))}

    def on_use(self, _: Action) -> None:
        raise GoTo(self.store.proof_of(f'calculus "{self.file}"\n'), {"do": "check"})

    def shown(self) -> Reply:
        if self.file not in self.store.all("file"):
            self.store.set("file", self.file, self.around.texts().get(self.file, _FIRST_FILE))
        files, faults, calculus = self.around.files(self.store.all("file")), list[widgets.Fault](), None
        source = files.read_own(Path(self.file))
        self.store.set("file", self.file, source.text)
        try:
            with heeding(faults.append), located(None):
                calculus = catalogue.read_calculus(source, files.read)
        except ProverError as error:
            faults.append(error)
        state = counted(len(calculus.rules), "rule") if calculus else "it cannot be read"
        others = [
            go(name, f"file/{name}") for name in self.store.all("file") if name.endswith(".calc") and name != self.file
        ]
        marks = [(fault.span, fault) for fault in faults if fault.span and fault.span.source is source]
        return {
            "title": self.file,
            "screen": "rule-file",
            "editing": {"key": f"file:{self.file}", "label": "Rule file", "placeholder": ""},
            "panes": {
                "brief": Html(),
                "files": Html(),
                "tools": markup(
                    tag("h1", self.file, tag("span.state", state)),
                    others,
                    button("Download", action("download")),
                    button("Prove in it", action("use"), ".main", disabled=not calculus),
                ),
                "tree": widgets.rule_figures(calculus, _own_first(calculus, source.text)) if calculus else Html(),
                "messages": markup([widgets.fault(fault, self.around.columns) for fault in faults]),
                "underlay": widgets.underlay(source.text, 0, marks),
            },
        }
