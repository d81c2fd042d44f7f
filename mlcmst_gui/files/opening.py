"""Opens a file, asking only where its reading is in doubt."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from mlcmst_gui.files.dialog import ImportDialog
from solver.errors import InputError
from solver.formats.opening import Opened, open_file
from solver.formats.options import NeedsChoice

_TABLE_KINDS = ("nodes", "geojson")


def open_interactively(parent: QWidget | None, path: Path, always_preview: bool = False) -> Opened | None:
    """None if the user cancels. Raises an InputError for a fault that no choice would mend."""
    try:
        opened = open_file(path)
        if not always_preview or opened.kind not in _TABLE_KINDS:
            return opened
    except NeedsChoice:
        pass
    except InputError:
        if not always_preview:
            raise
    dialog = ImportDialog(path, parent)
    try:
        return dialog.reading.opened if dialog.exec() else None
    finally:
        dialog.deleteLater()
