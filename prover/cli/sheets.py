"""`prover sheets`."""

from __future__ import annotations

from pathlib import Path

from logics.errors import InputError

from ..files import read_text, reason_of, tutorials_folder, write_atomically


def ready_sheets(folder: Path | None) -> None:
    shipped = tutorials_folder() / "sheets"
    if folder is None:
        for path in sorted(shipped.glob("*.prf")):
            title = read_text(path).partition("\n")[0].lstrip("% ")
            print(f"{path.name:20}{title}")
        print("`prover sheets -o FOLDER` copies them, with their solutions.")
        return
    copies = {folder / path.relative_to(shipped): path.read_bytes() for path in sorted(shipped.rglob("*.prf"))}
    try:
        for copy, data in copies.items():
            if copy.exists() and copy.read_bytes() != data:
                raise InputError(f"{copy} is there already, with another text", notes=["Choose another folder."])
        for copy, data in copies.items():
            copy.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(copy, data)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {reason_of(error)}") from None
    print(f"The sheets are in {folder}, and their solutions in {folder / 'solutions'}.")
