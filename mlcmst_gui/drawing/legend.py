"""The legend and the scale bar."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from mlcmst_gui.drawing.figure import Figure, Style
from mlcmst_gui.drawing.geometry import Frame
from mlcmst_gui.drawing.marks import draw_lines, draw_links, draw_root, font, pen

SCHEMATIC_NOTE = "Schematic layout, not to scale"

_ROW, _SAMPLE, _GAP, _TEXT_SIZE = 20, 24, 14, 12
_MOST_ROWS = 6


class Legend:
    """The figure's legend, flowed into rows of at most `width` pixels."""

    def __init__(self, figure: Figure, width: float) -> None:
        self._theme = figure.theme
        self._entries: list[tuple[float, float, Style | None, str]] = []
        metrics = QFontMetricsF(font(_TEXT_SIZE))
        x, row = 0.0, 0
        for style, label in [(None, "root"), *figure.legend]:
            length = _SAMPLE + 5 + metrics.horizontalAdvance(label)
            if x and x + length > width:
                if row + 1 == _MOST_ROWS:
                    break
                x, row = 0.0, row + 1
            self._entries.append((x, (row + 0.5) * _ROW, style, label))
            x += length + _GAP
        self.height = (row + 1) * _ROW

    def paint(self, painter: QPainter, corner: QPointF) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(font(_TEXT_SIZE))
        for offset, drop, style, label in self._entries:
            x, y = corner.x() + offset, corner.y() + drop
            if style is None:
                draw_root(painter, QPointF(x + _SAMPLE - 8, y), 7, self._theme)
            else:
                draw_links(painter, np.array([[(x, y), (x + _SAMPLE, y)]]), style, self._theme)
            painter.setPen(QColor(self._theme.ink))
            painter.drawText(QPointF(x + _SAMPLE + 5, y + 4), label)


def paint_scale(painter: QPainter, figure: Figure, frame: Frame, end: QPointF) -> None:
    """A scale bar whose right end is at `end`; for a schematic layout, a note that there is no scale."""
    painter.setFont(font(11))
    length, label = 0.0, SCHEMATIC_NOTE
    x, y = end.x(), end.y()
    if not figure.problem.schematic:
        length, label = frame.sheet.scale_bar(frame.scale, 110)
        start = x - length
        bar = [((start, y), (x, y)), ((start, y - 4), (start, y + 4)), ((x, y - 4), (x, y + 4))]
        draw_lines(painter, np.array(bar), pen(figure.theme.muted, 1.3))
    painter.setPen(QColor(figure.theme.muted))
    width = QFontMetricsF(painter.font()).horizontalAdvance(label)
    painter.drawText(QPointF(x - length - width - 6, y + 4), label)
