"""A page without a browser: it keeps the store, and sends actions to a desk."""

import base64
import html
import json
import re

from prover.web.desk import Desk
from prover.web.exchange import Handouts

SHEET = r"""calculus lj
forbid auto, dfs, cut

% Show that a formula implies its double negation.
theorem double_negation: a |- ~~a
admit

theorem excluded_middle: |- a \/ ~a
  points 2
  expect unprovable
admit

theorem instance: b /\ c |- ~~(b /\ c)
admit
"""


class Visitor:
    def __init__(self, script=None, folder=None, handouts=None):
        self.given = handouts or Handouts({}, []), folder
        self.desk, self.store, self.place, self.panes = Desk(*self.given), {}, "start", {}
        if script is not None:
            self.place = "proof/1"
            self.edit(script)

    def do(self, do, goes_on=lambda _: True, **fields):
        request = {"place": self.place, "store": self.store, "columns": 80, "action": {"do": do, **fields}}
        self.reply = reply = json.loads(self.desk.answer(json.dumps(request), goes_on))
        self.store = {key: value for key, value in (self.store | reply["changes"]).items() if value is not None}
        self.place, self.panes = reply.get("place", self.place), self.panes | reply["panes"]
        assert "internal error" not in self.panes["notices"], (request, self.text("notices"))
        return self.do("check") if reply.get("then") == {"do": "check"} else self

    def edit(self, script):
        self.store[f"text:{self.place}"] = script
        return self.do("check")

    def type(self, line):
        return self.do("type", line=line)

    def restart(self):
        self.desk = Desk(*self.given)
        return self.do("show")

    def press(self, label, pane):
        buttons = re.findall(r'<button[^>]*data-action="([^"]*)"[^>]*>(.*?)</button>', self.panes[pane], re.DOTALL)
        return self.do(**json.loads(html.unescape(next(does for does, text in buttons if label in plain(text)))))

    def text(self, pane):
        return plain(self.panes[pane])

    @property
    def script(self):
        return self.store.get(f"text:{self.place}", "")

    @property
    def downloaded(self):
        return base64.b64decode(self.reply["download"]["base64"]).decode()


def plain(markup):
    return html.unescape(re.sub("<[^>]*>", "", markup))
