"""`prover sheets`."""

from __future__ import annotations

from pathlib import Path

from logics.errors import InputError

from ..files import read_text, write_atomically


def ready_sheets(folder: Path | None) -> None:
    package = Path(__file__).parents[1]
    # A wheel has the tutorials inside the package, and a checkout beside it.
    shipped = next(path for path in (package / "tutorials", package.parent / "tutorials") if path.is_dir()) / "sheets"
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
        raise InputError(f"cannot write in {folder}: {str(error.strerror).lower()}") from None
    print(f"The sheets are in {folder}, and their solutions in {folder / 'solutions'}.")
