"""The options and subcommands."""

from __future__ import annotations

import gc
import io
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import click

from logics import limits
from logics.errors import ProverError, suggestion
from logics.warnings import heeding

from .. import collector
from ..render import terminal
from ..render.lines import Screen

_Function = TypeVar("_Function", bound=Callable[..., Any])
_PATH = click.Path(path_type=Path, readable=False)
_BY_PURPOSE = {
    "To learn": ("web", "tutorial", "rules"),
    "To check and decide": ("check", "prove", "solve"),
    "To teach": ("sheets", "site", "grade", "export"),
    "To write a calculus or a tactic": ("audit", "lsp"),
}


class _Group(click.Group):
    """`prover FILE` is short for `prover console FILE`."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for purpose, names in _BY_PURPOSE.items():
            with formatter.section(purpose):
                formatter.write_dl([(f"{name:8}", self.commands[name].get_short_help_str(100)) for name in names])

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0].partition("=")[0] in ("-c", "--calculus", "--logic"):
            ctx.fail("start the console with no such option, and type the calculus there, as in: calculus lj")
        return super().parse_args(ctx, args)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in self.commands:
            if not os.path.exists(args[0]) and re.search(r"->|-o|\|-|/\\|\\/|[→⊸⊢∧∨∀∃¬]", args[0]):
                ctx.fail(f"to decide a statement, name the command and a calculus: prover prove -c lk '{args[0]}'")
            if not os.path.exists(args[0]) and not {".", "/"} & set(args[0]):
                ctx.fail(f"{args[0]} is neither a command nor a file{suggestion(args[0], self.commands)}")
            args = ["console", *args]
        return super().resolve_command(ctx, args)


def _note_ascii(context: click.Context, _: click.Parameter, given: bool) -> None:
    context.meta["ascii"] = given or context.meta.get("ascii", False)


_ascii = click.option("--ascii", is_flag=True, expose_value=False, callback=_note_ascii, help="Write ASCII only.")


def _note_notation(context: click.Context, _: click.Parameter, given: str | None) -> None:
    context.meta["notation"] = given or context.meta.get("notation", "plain")


_notation = click.option(
    "--notation",
    type=click.Choice(["plain", "textbook"]),
    expose_value=False,
    callback=_note_notation,
    help="How formulas are read and printed.  [default: plain]",
)


def _note_layout(context: click.Context, _: click.Parameter, given: bool | None) -> None:
    context.meta["screen"] = context.meta.get("screen") if given is None else given


_layout = click.option(
    "--screen/--lines",
    default=None,
    expose_value=False,
    callback=_note_layout,
    help="The full-screen console, or the line console.  [default: as last time]",
)


def _note_python(context: click.Context, _: click.Parameter, given: tuple[Path, ...]) -> None:
    context.meta["python"] = (*context.meta.get("python", ()), *given)


_TAKE_PYTHON = ("console", "check", "prove", "solve", "export", "grade")
_python = click.option(
    "--python",
    type=_PATH,
    metavar="FILE",
    multiple=True,
    expose_value=False,
    callback=_note_python,
    help="Run this Python file, so that its tactics can be called. It may be repeated.",
)


def _python_files() -> tuple[Path, ...]:
    return tuple(click.get_current_context().meta.get("python", ()))


def _wants_full_screen() -> bool | None:
    chosen: bool | None = click.get_current_context().meta.get("screen")
    return chosen


def _chosen_notation() -> str:
    return str(click.get_current_context().meta.get("notation", "plain"))


def _wants_ascii() -> bool:
    return bool(click.get_current_context().meta.get("ascii"))


def _screen() -> Screen:
    return terminal.screen(_wants_ascii())


class _Seconds(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        seconds = super().convert(value, param, ctx)
        return seconds if seconds == seconds else self.fail("it is not a number", param, ctx)


def _timeout(default: float, what: str) -> Callable[[_Function], _Function]:
    help_ = f"Seconds for each {what}."
    return click.option("--timeout", type=_Seconds(0, min_open=True), default=default, show_default=True, help=help_)


def _search_options(function: _Function) -> _Function:
    for option in (
        _ascii,
        _notation,
        _python,
        _timeout(limits.AUTO_SECONDS, "problem"),
        click.option("--tactic", help="The tactic to try.  [default: auto]"),
        click.option("-c", "--calculus", default="forum", show_default=True, help="A calculus, or a .calc file."),
    ):
        function = option(function)
    return function


@click.group(cls=_Group, invoke_without_command=True, subcommand_metavar="[FILE | COMMAND [ARGS]...]")
@click.version_option(package_name="sequent-prover", prog_name="prover")
@click.help_option("-h", "--help")
@_ascii
@_notation
@_python
@_layout
@click.pass_context
def prover(context: click.Context) -> None:
    """An interactive tactic prover for sequent calculi.

    With no command it opens the console, after running FILE if one is given.
    """
    context.with_resource(heeding(lambda warning: terminal.show_warning(warning, _screen())))
    if context.invoked_subcommand is None:
        context.invoke(console, file=None)
    elif _python_files() and context.invoked_subcommand not in _TAKE_PYTHON:
        context.fail(f"{context.invoked_subcommand} does not take --python")


@prover.command(hidden=True)
@click.argument("file", type=_PATH, required=False)
@_ascii
@_notation
@_python
@_layout
def console(file: Path | None) -> None:
    """Open the console."""
    from .console import open_console

    sys.exit(open_console(_screen(), file, _chosen_notation(), _wants_full_screen(), _python_files()))


@prover.command()
@click.argument("files", type=_PATH, nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Report in JSON.")
@_ascii
@_notation
@_python
def check(files: tuple[Path, ...], as_json: bool) -> None:
    """Run scripts, or check .json derivations again."""
    from .check import check_files

    sys.exit(check_files(list(files), _screen(), as_json, _chosen_notation(), _python_files()))


def _one_statement(first: str, *others: str) -> str:
    from logics.naming import builtin_name

    if unknown := [word for word in (first, *others) if re.fullmatch("--?[a-z][a-z-]*", word) and word != "-o"]:
        return f"there is no option {unknown[0]}. The logic is chosen with -c, as in: prover prove -c lj 'a -> a'"
    if builtin_name(first):
        return f"give the calculus with -c: prover prove -c {first} '{' '.join(others)}'"
    return "give one statement, in quotes, with commas between its hypotheses: 'p -> q, p |- q'"


@prover.command(context_settings={"ignore_unknown_options": True, "allow_extra_args": True})
@click.argument("statement")
@_search_options
def prove(statement: str, calculus: str, tactic: str | None, timeout: float) -> None:
    """Decide one statement, and show the derivation or the reason."""
    from ..problems.solver import Solver
    from . import solve as solving

    if more := click.get_current_context().args:
        raise click.UsageError(_one_statement(statement, *more))
    solver = Solver(calculus, tactic, timeout, _screen(), True, _chosen_notation(), _python_files())
    sys.exit(solving.prove(solver, statement))


@prover.command()
@click.argument("files", nargs=-1, required=True)
@click.option("-j", "--jobs", type=click.IntRange(1, 256), default=1, show_default=True, help="Problems at a time.")
@click.option("--szs", is_flag=True, help="Follow each verdict with its SZS status.")
@_search_options
def solve(files: tuple[str, ...], jobs: int, szs: bool, calculus: str, tactic: str | None, timeout: float) -> None:
    """Decide many problems. A .p file is one; any other file, or -, has one statement a line."""
    from ..problems.solver import Solver
    from . import solve as solving

    solver = Solver(calculus, tactic, timeout, _screen(), False, _chosen_notation(), _python_files())
    sys.exit(solving.solve(solver, list(files), jobs, szs))


def _export_options(function: _Function) -> _Function:
    function = click.option("--fragment", is_flag=True, help=".tex and .html: no document around it.")(function)
    function = _notation(function)
    return _ascii(click.option("--bussproofs", is_flag=True, help=".tex: bussproofs, not ebproof.")(function))


@prover.command()
@click.argument("file", type=_PATH)
@click.option("--theorem", help="Which one.  [default: the last]")
@click.option("-o", "--output", type=_PATH, required=True, help=".txt .tex .svg .pdf .png .html .json .prf or .v")
@click.option("--reductions", is_flag=True, help=".html, .tex and .txt: each step of cut elimination.")
@click.option("--deduction", is_flag=True, help="Pictures: a tree of formulas, with discharged assumptions.")
@_export_options
@_python
def export(file: Path, theorem: str | None, output: Path, **options: bool) -> None:
    """Write a derivation of a script, or of a .json file."""
    from ..export.formats import Options
    from .export import export as write

    write(file, theorem, output, Options(_wants_ascii(), **options), _screen(), _chosen_notation(), _python_files())


@prover.command()
@click.argument("calculus")
@click.option("-o", "--output", type=_PATH, help="A file in any export format.")
@_export_options
def rules(calculus: str, output: Path | None, bussproofs: bool, fragment: bool) -> None:
    """Show or write the rule sheet of a calculus or a .calc file."""
    from ..export.formats import Options
    from .export import rules as write

    write(calculus, output, Options(_wants_ascii(), bussproofs, fragment), _screen(), _chosen_notation())


@prover.command()
@click.argument("calculus")
@click.option("--json", "as_json", is_flag=True, help="Report in JSON.")
@click.option("-o", "--output", type=_PATH, help="Write its derivations to a .html, .tex or .txt file.")
@_export_options
def audit(calculus: str, as_json: bool, output: Path | None, **options: bool) -> None:
    """Test a calculus or a .calc file: its cut cases, identities and marks."""
    from ..export.formats import Options
    from .audit import audit as report

    sys.exit(report(calculus, as_json, output, Options(_wants_ascii(), **options), _screen(), _chosen_notation()))


@prover.command()
@click.argument("lesson", required=False)
@_ascii
@_layout
def tutorial(lesson: str | None) -> None:
    """List the lessons of the course, or take one."""
    from ..course.lessons import find_lesson
    from ..course.tutor import Tutor, contents
    from .console import converse

    if lesson is None:
        print(_screen().text(contents()))
        return
    tutor = Tutor(_screen(), find_lesson(lesson))
    tutor.begin()
    converse(tutor, True, _wants_full_screen())


@prover.command()
@click.argument("sheet", type=_PATH)
@click.argument("submissions", type=click.Path(path_type=Path, exists=True, readable=False), nargs=-1, required=True)
@click.option("-o", "--output", type=_PATH, help="A .csv, .json or .txt file.")
@click.option("--csv", "as_csv", is_flag=True, help="CSV instead of a table.")
@click.option("--json", "as_json", is_flag=True, help="JSON instead of a table.")
@click.option("--feedback", type=_PATH, metavar="FOLDER", help="Write a page for each student there.")
@click.option("-j", "--jobs", type=click.IntRange(1, 256), help="Submissions at a time.  [default: one to a core]")
@_timeout(5, "exercise")
@_ascii
@_python
def grade(
    sheet: Path,
    submissions: tuple[Path, ...],
    output: Path | None,
    as_csv: bool,
    as_json: bool,
    feedback: Path | None,
    jobs: int | None,
    timeout: float,
) -> None:
    """Mark submissions against a sheet: files, folders, or a .zip from Moodle or Canvas."""
    from .grade import grade as mark

    format_ = ".csv" if as_csv else ".json" if as_json else None
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    jobs = jobs or min(cores or 1, 8)
    mark(sheet, list(submissions), output, format_, timeout, jobs, _screen(), _python_files(), feedback)


@prover.command()
@click.option("-o", "--output", type=_PATH, metavar="FOLDER", help="Copy them there, with their solutions.")
def sheets(output: Path | None) -> None:
    """List the sheets that are ready to hand out."""
    from .sheets import ready_sheets

    ready_sheets(output)


@prover.command()
@click.argument("file", type=_PATH, required=False)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--port", type=click.IntRange(0, 65535), help="0 is any that is free.  [default: 8437, if it is free]")
def web(file: Path | None, no_browser: bool, port: int | None) -> None:
    """Open the prover in a browser, with a script, a sheet or a rule file."""
    from .web import serve

    serve(file, port, not no_browser)


@prover.command()
@click.argument("sheets", type=_PATH, nargs=-1)
@click.option("-o", "--output", type=_PATH, required=True, help="The folder to write.")
@click.option("--pyodide", type=_PATH, help="A folder that holds Pyodide.  [default: fetched with npm]")
def site(sheets: tuple[Path, ...], output: Path, pyodide: Path | None) -> None:
    """Write a static site that runs the prover in its visitors' browsers."""
    from .web import site as write

    write(output, list(sheets), pyodide)


@prover.command()
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # editors pass it
def lsp() -> None:
    """Serve an editor, by the Language Server Protocol."""
    from ..editor.server import serve

    serve()


def _enlarge_stack() -> None:
    """Some walks over a formula at the nesting limit pass through C, and need more than the usual 8 MB."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
        if 0 <= soft < limits.STACK_BYTES:
            resource.setrlimit(
                resource.RLIMIT_STACK, (limits.STACK_BYTES if hard < 0 else min(hard, limits.STACK_BYTES), hard)
            )


def _run() -> int:
    try:
        try:
            return prover.main(prog_name="prover", standalone_mode=False) or 0
        finally:
            sys.stdout.flush()
    except SystemExit as exit_:
        return exit_.code if isinstance(exit_.code, int) else 0
    except ProverError as error:
        return terminal.report(error, terminal.screen("--ascii" in sys.argv))
    except click.ClickException as error:
        error.show()
        return 2
    except (click.Abort, KeyboardInterrupt):
        print("Interrupted.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        return 1
    except (OSError, MemoryError) as error:
        print(f"prover: {str(error) or 'the memory ran out'}", file=sys.stderr)
        return 2


def main() -> None:
    _enlarge_stack()
    gc.set_threshold(*collector.SELDOM)
    sys.stdout = sys.stdout or open(os.devnull, "w")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = 1
    with suppress(OSError):  # standard error may be closed too
        status = _run()
        sys.stderr.flush()
    os._exit(status)  # freeing a large proof piece by piece would take a third as long as making it
