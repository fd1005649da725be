"""What the web worker calls, under Pyodide."""

from __future__ import annotations

import gc
import json
from pathlib import Path

from .. import collector
from .desk import Desk
from .exchange import Handouts


def started() -> Desk:
    gc.set_threshold(*collector.SELDOM)
    return Desk(Handouts(*json.loads((Path(__file__).parents[2] / "handouts.json").read_bytes())))
