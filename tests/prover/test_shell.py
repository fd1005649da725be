"""Printed commands can be pasted into the user's shell."""

import sys

import pytest

from prover.shell import command_line


@pytest.mark.parametrize(
    ("platform", "prompt", "words", "line"),
    [
        ("linux", None, ["/my env/python", "-m", "/src[pdf]"], "'/my env/python' -m '/src[pdf]'"),
        ("win32", None, [r".venv\Scripts\prover.exe"], r".venv\Scripts\prover.exe"),
        ("win32", "$P$G", [r"C:\my env\python", "-m", r"C:\R&D[pdf]"], r'"C:\my env\python" -m "C:\R&D[pdf]"'),
        ("win32", None, [r"C:\O'Hearn $x\python", "-m"], r"& 'C:\O''Hearn $x\python' -m"),
        ("win32", None, [r"C:\python", r"C:\src[pdf]"], r"C:\python 'C:\src[pdf]'"),
    ],
)
def test_quoting(monkeypatch, platform, prompt, words, line):
    monkeypatch.delenv("PROMPT", raising=False)
    if prompt:
        monkeypatch.setenv("PROMPT", prompt)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        assert command_line(*words) == line
