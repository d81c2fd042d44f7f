"""Where `mlcmst` starts. Qt is loaded only for the window or for a picture."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from solver.cli.front import Front, PictureWriter
from solver.cli.main import run
from solver.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    return run(sys.argv[1:] if argv is None else argv, Front(_open_window, _load_picture_writer))


def _open_window(path: Path | None) -> int:
    # Without this, Qt aborts with a message about plugins.
    if sys.platform == "linux" and not any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise InputError("There is no display for the window. Use `mlcmst solve FILE`, which needs none.")
    with _loading_qt():
        from mlcmst_gui import app
    return app.run(path)


def _load_picture_writer() -> PictureWriter:
    with _loading_qt():
        from mlcmst_gui.picture import export_picture
    return export_picture


@contextmanager
def _loading_qt() -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        if "shared object file" not in str(error):
            raise
        raise InputError(
            f"Qt lacks a system library ({error}). Install the packages listed in docs/command-line.md."
        ) from error
