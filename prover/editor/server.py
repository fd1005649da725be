"""The protocol. pygls runs in a thread of its own, and leaves all proving to the main one, which has the deep stack."""

from __future__ import annotations

import asyncio
import json
import logging
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol
from pygls.uris import to_fs_path

from logics.errors import ProverError, Span
from logics.warnings import heeding

from ..files import read_text
from . import advice, definitions, tokens
from .checker import Checker, Fault
from .document import Document
from .worker import Question, Worker

_Answer = TypeVar("_Answer")


class _Protocol(LanguageServerProtocol):
    """pygls leaves a request that it cannot read unanswered, and its sender waiting."""

    def structure_message(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if "method" in data and isinstance(data.get("id"), int | str):
                self.refuse(data["id"], lsp.ErrorCodes.InvalidParams, f"these are not parameters of {data['method']}")
            raise

    def refuse(self, request: int | str | None, code: lsp.ErrorCodes, message: str) -> None:
        self._send_data({"jsonrpc": "2.0", "id": request, "error": {"code": code.value, "message": message}})


class Server(LanguageServer):
    protocol: _Protocol
    loop: asyncio.AbstractEventLoop

    def __init__(self) -> None:
        # Whole texts, since pygls would apply a partial edit with Python's idea of a line, which is not the protocol's.
        super().__init__("prover", _version(), lsp.TextDocumentSyncKind.Full, protocol_cls=_Protocol)
        self.worker, self.was_shut_down = Worker(self.publish), False
        self.names: dict[str, str] = {}  # of the open documents, by their addresses
        legend = lsp.SemanticTokensLegend(list(tokens.TYPES), [])
        rewrites = lsp.CodeActionOptions(code_action_kinds=[lsp.CodeActionKind.RefactorRewrite])
        for method, handler, options in (
            (lsp.TEXT_DOCUMENT_DID_OPEN, self.opened, None),
            (lsp.TEXT_DOCUMENT_DID_CHANGE, self.changed, None),
            (lsp.TEXT_DOCUMENT_DID_CLOSE, self.closed, None),
            (lsp.TEXT_DOCUMENT_DID_SAVE, self.files_changed, None),
            (lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, self.files_changed, None),
            (lsp.SHUTDOWN, self.shut_down, None),
            (lsp.TEXT_DOCUMENT_HOVER, self.hover, None),
            (lsp.TEXT_DOCUMENT_COMPLETION, self.complete, None),
            (lsp.TEXT_DOCUMENT_DEFINITION, self.define, None),
            (lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, self.highlight, legend),
            (lsp.TEXT_DOCUMENT_CODE_ACTION, self.act, rewrites),
        ):
            self.feature(method, options)(partial(handler))  # pygls sets attributes, which a method cannot take

    def report_server_error(self, error: Exception, source: Any) -> None:
        """To the log, and not to a window for each keystroke."""
        if isinstance(error, json.JSONDecodeError | UnicodeDecodeError):
            self.protocol.refuse(None, lsp.ErrorCodes.ParseError, f"this is not JSON: {error}")
        print(f"prover lsp: a message could not be handled: {error}", file=sys.stderr)

    def opened(self, params: lsp.DidOpenTextDocumentParams) -> None:
        item, self.loop = params.text_document, asyncio.get_running_loop()
        path = to_fs_path(item.uri)
        is_rule_file = item.language_id in ("calc", "prover-calc") or item.uri.lower().endswith(".calc")
        self.names[item.uri] = path or "<untitled>" + ".calc" * is_rule_file
        self._edit(item.uri, item.text, item.version)

    def changed(self, params: lsp.DidChangeTextDocumentParams) -> None:
        if params.content_changes and params.text_document.uri in self.names:
            self._edit(params.text_document.uri, params.content_changes[-1].text, params.text_document.version)

    def _edit(self, uri: str, text: str, version: int) -> None:
        encoding = lsp.PositionEncodingKind(self.workspace.position_encoding or "utf-16").value
        self.worker.post(partial(self.worker.edit, uri, Document(self.names[uri], text, encoding, version)))

    def closed(self, params: lsp.DidCloseTextDocumentParams) -> None:
        self.names.pop(params.text_document.uri, None)
        self.worker.post(partial(self.worker.close, params.text_document.uri))

    def files_changed(self, _: Any) -> None:
        self.worker.post(self.worker.files_changed)

    def shut_down(self, _: Any) -> None:
        self.was_shut_down = True

    async def _ask(self, uri: str, at: lsp.Position | None, answer: Callable[[Checker, int], _Answer]) -> _Answer:
        future: Future[_Answer] = Future()
        self.worker.post(partial(self.worker.ask, Question(uri, at, answer, future)))
        return await asyncio.wrap_future(future)

    async def hover(self, params: lsp.HoverParams) -> lsp.Hover | None:
        return await self._ask(params.text_document.uri, params.position, advice.hover)

    async def complete(self, params: lsp.CompletionParams) -> list[lsp.CompletionItem] | None:
        return await self._ask(params.text_document.uri, params.position, advice.completions)

    async def define(self, params: lsp.DefinitionParams) -> lsp.Location | None:
        def answer(checker: Checker, offset: int) -> lsp.Location | None:
            span = definitions.definition(checker, offset)
            return span and self._location(span, params.text_document.uri, checker.document)

        return await self._ask(params.text_document.uri, params.position, answer)

    async def highlight(self, params: lsp.SemanticTokensParams) -> lsp.SemanticTokens | None:
        return await self._ask(params.text_document.uri, None, lambda c, _: lsp.SemanticTokens(tokens.tokens(c)))

    async def act(self, params: lsp.CodeActionParams) -> list[lsp.CodeAction] | None:
        uri, start = params.text_document.uri, params.range.start
        if not (edit := await self._ask(uri, start, advice.expansion)):
            return None
        change = lsp.WorkspaceEdit(changes={uri: [edit]})
        return [lsp.CodeAction("Replace auto by its steps", kind=lsp.CodeActionKind.RefactorRewrite, edit=change)]

    def publish(self, uri: str, document: Document, faults: list[Fault]) -> None:
        """This and `_location` run in the worker's thread."""
        diagnostics = []
        for severity, message, span, origin in faults:
            place = origin and self._location(origin, uri, document)
            related = [lsp.DiagnosticRelatedInformation(place, "It is here.")] if place else None
            where = document.range(span.start, span.end)
            diagnostics.append(lsp.Diagnostic(where, message, severity, source="prover", related_information=related))
        params = lsp.PublishDiagnosticsParams(uri=uri, diagnostics=diagnostics, version=document.version)
        with suppress(RuntimeError):  # the editor has gone
            self.loop.call_soon_threadsafe(self.text_document_publish_diagnostics, params)

    def _location(self, span: Span, uri: str, document: Document) -> lsp.Location | None:
        if span.source.name == document.name:
            return lsp.Location(uri, document.range(span.start, span.end))
        path = Path(os.path.abspath(definitions.file_of(span.source)))
        for other_uri, other in self.worker.documents.items():
            if other.name == str(path):
                return lsp.Location(other_uri, other.range(span.start, span.end))
        with suppress(ProverError), heeding(lambda _: None):
            on_disk = Document(str(path), read_text(path), document.encoding)
            return lsp.Location(path.as_uri(), on_disk.range(span.start, span.end))
        return None


def _version() -> str:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version("sequent-prover")
    return "unknown"


def _own_stdout() -> BinaryIO:
    """Whatever else is printed, even by a library in C, goes to standard error."""
    sys.stdout.flush()
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return channel


def serve() -> None:
    """On standard input and output, until the editor says `exit` or goes away."""
    logging.getLogger("pygls").setLevel(logging.CRITICAL)  # it logs a traceback for each bad message
    server, channel = Server(), _own_stdout()

    def talk() -> None:
        try:
            server.start_io(sys.stdin.buffer, channel)
        finally:
            server.worker.post(server.worker.stop)

    threading.Thread(target=talk, daemon=True).start()
    server.worker.run()
    raise SystemExit(0 if server.was_shut_down else 1)
