"""An editor for the tests and the benchmark: pygls's client, talking to a real `prover lsp`."""

import asyncio
import sys
from collections import defaultdict

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

PATIENCE = 60  # seconds, after which a server is taken to hang


class Editor:
    def __init__(self):
        self.loop, self.client = asyncio.new_event_loop(), LanguageClient("tests", "1")
        self.published, self.versions = defaultdict(asyncio.Queue), {}
        self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda p: self.published[p.uri].put_nowait(p))
        self.wait(lambda: self.client.start_io(sys.executable, "-m", "prover", "lsp", "--stdio"))
        params = lsp.InitializeParams(capabilities=lsp.ClientCapabilities())
        self.capabilities = self.wait(lambda: self.client.initialize_async(params)).capabilities
        self.client.initialized(lsp.InitializedParams())

    def wait(self, start):
        async def run():
            return await asyncio.wait_for(start(), PATIENCE)

        return self.loop.run_until_complete(run())

    def send(self, path, text):
        uri = path.as_uri()
        version = self.versions[uri] = self.versions.get(uri, 0) + 1
        if version == 1:
            item = lsp.TextDocumentItem(uri, path.suffix[1:], version, text)
            self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        else:
            name = lsp.VersionedTextDocumentIdentifier(version=version, uri=uri)
            change = lsp.TextDocumentContentChangeWholeDocument(text)
            self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(name, [change]))

    def diagnostics(self, path, is_final=True):
        """The next for the newest version."""
        while True:
            params = self.wait(self.published[path.as_uri()].get)
            is_running = any(d.message.startswith("still running") for d in params.diagnostics)
            if params.version == self.versions[params.uri] and not (is_final and is_running):
                return list(params.diagnostics)

    def type(self, path, text):
        self.send(path, text)
        return self.diagnostics(path)

    def request(self, method, path, **params):
        method, params = f"textDocument/{method}", {"textDocument": {"uri": path.as_uri()}, **params}
        params = self.client.protocol._converter.structure(params, lsp.METHOD_TO_TYPES[method][2])
        return self.wait(lambda: self.client.protocol.send_request_async(method, params))

    def at(self, method, path, line, character):
        return self.request(method, path, position={"line": line, "character": character})

    def close(self):
        """Returns the server's exit status."""
        self.wait(lambda: self.client.shutdown_async(None))
        self.client.exit(None)
        self.wait(self.client.stop)
        self.loop.close()
        return self.client._server.returncode
