"""Turns the mouse and the keys into gestures on the board."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QWheelEvent,
)

from mlcmst_gui.canvas.board import Board, Pointer
from mlcmst_gui.canvas.descriptions import describe_link, describe_node
from mlcmst_gui.canvas.gestures import Gesture, PlaceNode, shift_selection
from mlcmst_gui.canvas.highlights import paint_card
from mlcmst_gui.canvas.network_view import NetworkView
from mlcmst_gui.canvas.tools import PAN, ROOT, SELECT, TERMINAL, Tool
from mlcmst_gui.drawing.marks import draw_dots
from mlcmst_gui.drawing.wording import counted

_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class Canvas(NetworkView):
    tool_changed = Signal()
    pointer_moved = Signal()
    menu_requested = Signal(QPoint)

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.tool = SELECT
        self.pointer: QPointF | None = None
        self._gesture: Gesture | None = None
        self._panned_from: QPointF | None = None
        self._space_held = False
        self._nudging = object()
        self._problem = board.document.sketch.problem
        self.setAccessibleName("Network canvas")
        self.setAccessibleDescription("Arrow keys move the selected nodes. The Nodes table lists them all.")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAcceptDrops(False)  # Dropped files go to the window.
        board.document.changed.connect(self._follow_document)
        board.document.replaced.connect(self._pick_first_tool)
        board.selection.changed.connect(self._end_nudging)

    def set_tool(self, tool: Tool) -> None:
        self._drop_gesture()
        self.tool = tool
        self._hover(self.pointer)
        self.tool_changed.emit()

    @property
    def hover_lines(self) -> list[str]:
        if self.pointer is None or self._gesture is not None or self._panned_from is not None:
            return []
        sketch = self.board.viewing.sketch
        if (node_id := self.board.node_at(self.pointer)) is not None:
            return describe_node(sketch, node_id)
        ends = self.board.link_at(self.pointer) if self.tool.places_root is None else None
        return describe_link(sketch, ends) if ends else []

    def carry(self, is_root: bool, screen_point: QPointF) -> None:
        """A node dragged from the palette is at this point of the screen."""
        pointer = Pointer(self.viewport().mapFromGlobal(screen_point))
        if self._gesture is None:
            self._gesture = PlaceNode(self.board, pointer, is_root)
        self._gesture.move(pointer)

    def finish_gesture(self) -> None:
        gesture = self._gesture
        self._drop_gesture()
        if gesture is not None:
            gesture.finish()
        problem = self.board.document.sketch.problem
        if self.tool is ROOT and len(problem.nodes) == len(problem.roots) == 1:
            self.set_tool(TERMINAL)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        left = event.button() == Qt.MouseButton.LeftButton
        if event.button() == Qt.MouseButton.MiddleButton or (left and (self._space_held or self.tool is PAN)):
            self._panned_from = event.position()
        elif left and self.board.frame.area.contains(event.position()):
            self.board.viewing.show_plan()
            self._gesture = self.tool.press(self.board, Pointer(event.position(), event.modifiers()))
        self._hover(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        pixel, board = event.position(), self.board
        on_nothing = board.node_at(pixel) is None and board.link_at(pixel) is None
        if self.tool is SELECT and on_nothing and event.button() == Qt.MouseButton.LeftButton:
            self._gesture = PlaceNode(board, Pointer(pixel), is_root=False)
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panned_from is not None:
            self.pan(event.position() - self._panned_from)
            self._panned_from = event.position()
        elif self._gesture is not None:
            self._gesture.move(Pointer(event.position(), event.modifiers()))
        self._hover(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._panned_from = None
        if event.button() == Qt.MouseButton.LeftButton:
            self.finish_gesture()
        self._hover(event.position())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.2 ** (event.angleDelta().y() / 120), event.position())

    def viewportEvent(self, event: QEvent) -> bool:
        if (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            self.zoom(1 + event.value(), event.position())
            return True
        return super().viewportEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._space_held = False

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._drop_gesture()
        board, pixel = self.board, QPointF(event.pos())
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            if (node_id := board.node_at(pixel)) is not None:
                if node_id not in board.selection.nodes:
                    board.selection.select([node_id])
            elif (ends := board.link_at(pixel)) is None:
                board.selection.clear()
            elif ends not in board.selection.target_links():
                board.selection.select(links=[ends])
        self.menu_requested.emit(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _ARROWS:
            self._nudge(*_ARROWS[key], far=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif key == Qt.Key.Key_Space:
            self._space_held = True
            self._hover(self.pointer)
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._space_held = False
            self._hover(self.pointer)

    def back_out(self) -> None:
        """Give up the innermost thing: the gesture, the alternative, the selection, then the tool."""
        selection = self.board.selection
        if self._gesture is not None:
            self._drop_gesture()
        elif self.board.viewing.caption:
            self.board.viewing.show_plan()
        else:
            selection.clear()
            self.set_tool(SELECT)

    def paint_notes(self, painter: QPainter) -> None:
        super().paint_notes(painter)
        board, theme = self.board, self.board.figure.theme
        if self._gesture is not None:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            self._gesture.paint(painter)
        elif self.pointer is not None and (lines := self.hover_lines):
            paint_card(painter, lines, self.pointer, board.frame.area, theme)
        elif self.pointer is not None and self.tool.places_root is not None:
            spot = board.frame.pixels(np.array([board.snapped(board.frame.map_point(self.pointer))]))
            draw_dots(painter, spot, theme.tint(theme.accent, 0.55), 7 if self.tool.places_root else 4.5)

    def _nudge(self, right: int, up: int, far: bool) -> None:
        board = self.board
        if not board.selection.nodes:
            self.pan(QPointF(-right, up) * (200 if far else 40))
        elif self._gesture is None:
            step = board.frame.spacing * (5 if far else 1) / (1 if board.viewing.options.snap else 10)
            label = f"Move {counted(len(board.selection.nodes), 'Node')}"
            board.document.apply(label, shift_selection(board, right * step, up * step), self._nudging)

    def _end_nudging(self) -> None:
        self._nudging = object()

    def _hover(self, pixel: QPointF | None) -> None:
        board = self.board
        self.pointer = pixel if pixel is not None and board.frame.area.contains(pixel) else None
        cursor, link = self.tool.cursor, None
        if self._panned_from is not None:
            cursor = Qt.CursorShape.ClosedHandCursor
        elif self._space_held:
            cursor = PAN.cursor
        elif self.pointer is not None and self._gesture is None:
            if board.node_at(self.pointer) is None:
                link = board.link_at(self.pointer) if self.tool.places_root is None else None
            elif self.tool in (SELECT, TERMINAL):
                cursor = Qt.CursorShape.SizeAllCursor
        self.highlights.hovered_link = link
        self.viewport().setCursor(cursor)
        self.notes_layer.update()
        self.pointer_moved.emit()

    def _drop_gesture(self) -> None:
        self._gesture = None
        if self.board.viewing.drafting:
            self.board.viewing.draft(None)
        self.notes_layer.update()

    def _follow_document(self) -> None:
        """An undo or a deletion in the middle of a drag ends the drag."""
        if self.board.document.sketch.problem is not self._problem:
            self._problem = self.board.document.sketch.problem
            self._drop_gesture()

    def _pick_first_tool(self) -> None:
        self.set_tool(SELECT if self.board.document.sketch.problem.nodes else ROOT)
