"""The undo command."""

from collections.abc import Callable

from PySide6.QtGui import QUndoCommand

from mlcmst_gui.document.sketch import Sketch


class Step(QUndoCommand):
    """Swaps one immutable sketch for another, so undoing is exact whatever the edit was.

    Consecutive steps of the same `gesture`, such as the improvements of one search, become one.
    """

    def __init__(
        self, label: str, before: Sketch, after: Sketch, gesture: object, show: Callable[[Sketch], None]
    ) -> None:
        super().__init__(label)
        self.before, self.after, self.gesture, self._show = before, after, gesture, show

    def redo(self) -> None:
        self._show(self.after)

    def undo(self) -> None:
        self._show(self.before)

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, Step) or other.gesture != self.gesture:
            return False
        self.after = other.after
        return True
