"""The open document: the current sketch, its undo history and its file."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from mlcmst_gui.document.commands import Step
from mlcmst_gui.document.sketch import Sketch
from solver.errors import InputError

Edit = Callable[[Sketch], Sketch]

_UNDO_LIMIT = 1000


class Document(QObject):
    """Every change goes through `apply`, undo, redo or `reset`, and ends in `changed`."""

    changed = Signal()
    # After `changed`, for a new edit only: the sketch before it, and its gesture.
    edited = Signal(object, object)
    # Before `changed`, when another document has taken this one's place.
    replaced = Signal()
    saved = Signal()
    refused = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.sketch = Sketch()
        self.path: Path | None = None
        # The files that the sketch was read from, which an export must not replace lightly.
        self.inputs: set[Path] = set()
        self._last_step: Step | None = None
        self.history = QUndoStack(self)
        self.history.setUndoLimit(_UNDO_LIMIT)

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    @property
    def name(self) -> str:
        return self.path.stem if self.path else self.sketch.problem.name

    @property
    def title(self) -> str:
        return self.name or "Untitled"

    def apply(self, label: str, edit: Edit, gesture: object = None) -> bool:
        """Make an edit as one undo step. False if it was refused, which `refused` explains."""
        before, gesture = self.sketch, gesture or object()
        try:
            after = edit(before)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        if after == before:
            return True
        last = self._last_step
        if last is not None and last.gesture is gesture and last.after is before and self.modified:
            last.extend(after)
        else:
            self._last_step = Step(label, before, after, gesture, self._show)
            self.history.push(self._last_step)
        self.edited.emit(before, gesture)
        return True

    def reset(self, sketch: Sketch, path: Path | None = None) -> None:
        self.sketch, self.path, self.inputs = sketch, path, set()
        self._last_step = None
        self.history.clear()
        self.replaced.emit()
        self.changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path = path
        self.history.setClean()
        self.saved.emit()

    def _show(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.changed.emit()
