"""Shows the board: grid, highlights, network and notes. It takes no input."""

from collections.abc import Collection

from PySide6.QtCore import QPointF, QTimer
from PySide6.QtGui import QColor, QPainter

from mlcmst_gui.canvas.board import Board
from mlcmst_gui.canvas.highlights import Highlights, paint_pill, paint_welcome
from mlcmst_gui.canvas.plot import Plot
from mlcmst_gui.drawing.legend import paint_scale
from mlcmst_gui.drawing.network import paint_grid, paint_network, sheet_area
from mlcmst_gui.drawing.wording import counted


class NetworkView(Plot):
    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.highlights = Highlights(board)
        self.add_layer(self._paint_sheet, cached=True)
        self._glow_layer = self.add_layer(self._paint_glows)
        self._network_layer = self.add_layer(self._paint_network, cached=True)
        self.notes_layer = self.add_layer(self.paint_notes)
        self._fade = QTimer(self, singleShot=True, interval=50)
        self._fade.timeout.connect(self._fade_changes)
        board.viewing.changed.connect(self._follow_figure)
        board.viewing.options_changed.connect(self._follow_theme)
        board.selection.changed.connect(self._refresh_glows)
        board.document.replaced.connect(self.fit)
        self._follow_theme()

    def show_group(self, ids: Collection[str]) -> None:
        if ids != self.highlights.group:
            self.highlights.group = ids
            self._refresh_glows()

    def blame(self, ids: Collection[str]) -> None:
        if ids != self.highlights.blamed:
            self.highlights.blamed = ids
            self._refresh_glows()

    def _refresh_glows(self) -> None:
        self._glow_layer.update()

    def _follow_theme(self) -> None:
        self.apply_theme(self.board.viewing.options.theme)
        self.repaint_layers()

    def _follow_figure(self) -> None:
        before, self.board.figure = self.board.figure, self.board.viewing.figure()
        self.highlights.note_change(before, self.board.figure)
        if self.highlights.fading:
            self._fade.start()
        self._network_layer.update()

    def _fade_changes(self) -> None:
        self.highlights.age()
        self._refresh_glows()
        if self.highlights.fading:
            self._fade.start()

    def _paint_sheet(self, painter: QPainter) -> None:
        frame, theme = self.board.frame, self.board.figure.theme
        painter.fillRect(sheet_area(frame).intersected(frame.area), QColor(theme.sheet))
        paint_grid(painter, frame, theme, frame.area)

    def _paint_glows(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.highlights.paint(painter)

    def _paint_network(self, painter: QPainter) -> None:
        paint_network(painter, self.board.figure, self.board.frame)

    def paint_notes(self, painter: QPainter) -> None:
        figure, area, theme = self.board.figure, self.board.frame.area, self.board.figure.theme
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_scale(painter, figure, self.board.frame, area.bottomRight() - QPointF(12, 8))
        if not figure.problem.nodes:
            paint_welcome(painter, area, theme)
        elif caption := self.board.viewing.caption:
            paint_pill(painter, f"{caption} · Esc returns to the plan", theme.accent, area, theme)
        elif figure.faults:
            paint_pill(
                painter, f"Not a valid plan: {counted(len(figure.faults), 'fault')}", theme.fault, area, theme
            )
        elif figure.outdated:
            paint_pill(painter, "Outdated: not solved since your change", theme.warning, area, theme)
