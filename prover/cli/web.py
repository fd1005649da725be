"""`prover web` and `prover site`."""

from __future__ import annotations

import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from ..files import Files
from ..web.handouts import gathered
from ..web.links import HANDOUT


def serve(file: Path | None, port: int | None, opens_browser: bool) -> None:
    from ..web.server import Server

    with Server.on(port, Path.cwd(), gathered([file] if file else [], Files(Path.cwd()))) as server:
        address = server.address + (HANDOUT + quote(file.name) if file else "")
        print(f"{address}\nThe prover is at that address. Ctrl-C ends it, and the browser keeps your work.", flush=True)
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.serve_forever()


def site(folder: Path, sheets: list[Path], runtime: Path | None) -> None:
    from ..grading.sheet import read_sheet
    from ..web.site import write_site

    for sheet in sheets:
        read_sheet(sheet)  # so that the teacher hears of a fault, and not the class
    is_compiled = write_site(folder, gathered(sheets, Files(), are_sheets=True), runtime)
    print(f"The site is in {folder}. Copy that folder to any host; a browser cannot open it from the disk.")
    if not is_compiled:
        print("Node.js could not compile it beforehand, so it will take some seconds longer to start.")
