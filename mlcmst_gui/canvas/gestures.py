"""One small class per mouse gesture. Each shows a draft while it lasts and ends in at most one undo step."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from mlcmst_gui.canvas.board import Board, Pointer
from mlcmst_gui.document import link_edits, node_edits
from mlcmst_gui.document.document import Edit
from mlcmst_gui.drawing.marks import pen
from mlcmst_gui.drawing.wording import counted

DRAG_PIXELS = 4


class Gesture:
    """From a press to a release. `dragged` turns true once the pointer has really moved."""

    def __init__(self, board: Board, start: Pointer) -> None:
        self.board, self.start, self.pointer = board, start, start
        self.dragged = False

    def move(self, pointer: Pointer) -> None:
        self.pointer = pointer
        self.dragged |= (pointer.pixel - self.start.pixel).manhattanLength() >= DRAG_PIXELS
        if self.dragged:
            self.follow()

    def follow(self) -> None:
        """Show the effect of the drag so far."""

    def finish(self) -> None:
        """Make the change."""

    def paint(self, painter: QPainter) -> None:
        """Draw over the network."""


class RubberBand(Gesture):
    def __init__(self, board: Board, start: Pointer) -> None:
        super().__init__(board, start)
        self._kept = board.selection.nodes if start.extends else frozenset()
        if not start.extends:
            board.selection.clear()

    def _area(self) -> QRectF:
        return QRectF(self.start.pixel, self.pointer.pixel).normalized()

    def follow(self) -> None:
        self.board.selection.select(self._kept.union(self.board.nodes_in(self._area())))

    def paint(self, painter: QPainter) -> None:
        colour = QColor(self.board.figure.theme.accent)
        painter.setPen(pen(colour))
        colour.setAlpha(28)
        painter.setBrush(colour)
        painter.drawRect(self._area())


class MoveNodes(Gesture):
    """Selects the node under the pointer and drags the selection. It snaps; the rest keep formation."""

    def __init__(self, board: Board, start: Pointer, node_id: str) -> None:
        super().__init__(board, start)
        selection, problem = board.selection, board.figure.problem
        self._node_id, self._was_selected = node_id, node_id in selection.nodes
        if not self._was_selected:
            selection.select({node_id, *(selection.nodes if start.extends else ())})
        self._origin = board.frame.sheet.to_map(problem.points)[problem.index[node_id]]
        self._grip = board.pixel_of(node_id) - start.pixel

    def _edit(self) -> Edit:
        board = self.board
        target = board.snapped(board.frame.map_point(self.pointer.pixel + self._grip))
        return shift_selection(board, *(np.array(target) - self._origin))

    def follow(self) -> None:
        self.board.viewing.draft(self._edit())

    def finish(self) -> None:
        selection = self.board.selection
        if self.dragged:
            self.board.document.apply(f"Move {counted(len(selection.nodes), 'Node')}", self._edit())
        elif self._was_selected:
            selection.select(selection.nodes - {self._node_id} if self.start.extends else [self._node_id])


def shift_selection(board: Board, right: float, up: float) -> Edit:
    """An edit that moves the selected nodes over the map."""
    problem, sheet = board.document.sketch.problem, board.frame.sheet
    points = sheet.to_map(problem.points) + np.array([right, up])
    # Twelve digits drop the noise of the addition, so that 0.1 + 0.2 is stored as 0.3.
    places = {
        node_id: sheet.to_user(*(float(f"{value:.12g}") for value in points[problem.index[node_id]]))
        for node_id in board.selection.nodes
    }
    return lambda sketch: node_edits.move_nodes(sketch, places)


class PlaceNode(Gesture):
    """A new node follows the pointer until it is let go."""

    def __init__(self, board: Board, start: Pointer, is_root: bool) -> None:
        super().__init__(board, start)
        self._is_root = is_root
        self.follow()

    def _edit(self) -> Edit | None:
        place = self.board.place_at(self.pointer.pixel)
        taken = (self.board.document.sketch.problem.points == place).all(axis=1).any()
        if taken or not self.board.frame.area.contains(self.pointer.pixel):
            return None
        return lambda sketch: node_edits.add_node(sketch, *place, self._is_root)

    def follow(self) -> None:
        self.board.viewing.draft(self._edit())

    def finish(self) -> None:
        edit, document = self._edit(), self.board.document
        if edit and document.apply("Add Root" if self._is_root else "Add Terminal", edit):
            self.board.selection.select(document.sketch.problem.ids[-1:])


class DrawLink(Gesture):
    """Drags a node's link to a new parent, showing the cost and any overload before it is let go."""

    def __init__(self, board: Board, start: Pointer, node_id: str) -> None:
        super().__init__(board, start)
        self._node_id = node_id
        self._target: str | None = None

    def _edit(self) -> Edit | None:
        target = self._target
        return None if target is None else lambda sketch: link_edits.hang(sketch, self._node_id, target)

    def follow(self) -> None:
        under = self.board.node_at(self.pointer.pixel)
        target = None if under == self._node_id else under
        if target != self._target:
            self._target = target
            self.board.viewing.draft(self._edit())

    def finish(self) -> None:
        if edit := self._edit():
            self.board.document.apply("Draw Link", edit)

    def paint(self, painter: QPainter) -> None:
        if not self.dragged:
            return
        accent = self.board.figure.theme.accent
        if self._target is None:
            painter.setPen(pen(accent, 2, dashed=True))
            painter.drawLine(QLineF(self.board.pixel_of(self._node_id), self.pointer.pixel))
        else:
            painter.setPen(pen(accent, 2))
            painter.drawEllipse(self.board.pixel_of(self._target), 10, 10)
