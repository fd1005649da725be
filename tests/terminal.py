"""The real program on a pseudo-terminal, with an emulator to read its screen."""

import os
import signal
import time
from functools import partial

import pytest

from tests.helpers import PROVER, ROOT

if os.name != "posix":
    pytest.skip("needs a pseudo-terminal", allow_module_level=True)
pexpect, pyte = pytest.importorskip("pexpect"), pytest.importorskip("pyte")

F1, F2, F3, F4, F6 = "\x1bOP", "\x1bOQ", "\x1bOR", "\x1bOS", "\x1b[17~"
UP, DOWN, RIGHT, LEFT, PAGE_DOWN = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D", "\x1b[6~"
LEFT_BUTTON, RIGHT_BUTTON, HOVER, WHEEL_UP, WHEEL_DOWN = 0, 2, 35, 64, 65


class Terminal:
    def __init__(self, *arguments, size=(80, 120), cwd=None, **variables):
        environment = {**os.environ, "TERM": "xterm", "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", "NO_COLOR": ""}
        environment.pop("COLUMNS", None)
        heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job is started deaf to it
        self.child = pexpect.spawn(
            PROVER[0],
            [*PROVER[1:], *arguments],
            env=environment | variables,
            dimensions=size[::-1],
            cwd=cwd,
            preexec_fn=heed_ctrl_c,
        )
        self.child.delaybeforesend = None
        self.screen, self.raw = pyte.Screen(*size), b""
        self.screen.write_process_input = self.child.send  # answers the question where the cursor is
        self.stream = pyte.ByteStream(self.screen)

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display)

    def read(self, seconds):
        try:
            data = self.child.read_nonblocking(65536, seconds)
        except pexpect.TIMEOUT:
            return False
        self.raw += data
        self.stream.feed(data)
        return True

    def until(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline, self.text.strip()
            self.read(0.1)
        while self.read(0.02):  # the rest of the same redraw
            pass
        return self

    def wait(self, text, count=1):
        return self.until(lambda: self.text.count(text) >= count)

    def type(self, keys, then, count=1):
        self.child.send(keys)
        return self.wait(then, count)

    def find(self, text, within=None):
        """The column and row of `text`, in the first place from the top that has `within`."""
        while (within or text) not in self.wait(within or text).text:  # a redraw may be half way
            pass
        row, line = next((row, line) for row, line in enumerate(self.screen.display) if (within or text) in line)
        return line.index(within or text) + (within or text).index(text), row

    def cell(self, text, within=None):
        column, row = self.find(text, within)
        return self.screen.buffer[row][column]

    def click(self, text, within=None, *, then, button=LEFT_BUTTON):
        column, row = self.find(text, within)
        ends = "Mm" if button in (LEFT_BUTTON, RIGHT_BUTTON) else "M"
        return self.type("".join(f"\x1b[<{button};{column + 1};{row + 1}{end}" for end in ends), then)

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        self.child.setwinsize(rows, columns)

    def leave(self, keys="quit\r"):
        """Returns the last that it wrote."""
        self.child.send(keys)
        self.child.expect(pexpect.EOF)
        assert self.child.wait() == 0
        return self.child.before.decode()
