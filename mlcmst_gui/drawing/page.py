"""A figure laid out as a page: title and cost, the network, legend and scale."""

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from mlcmst_gui.drawing.figure import Figure
from mlcmst_gui.drawing.geometry import Frame, Sheet
from mlcmst_gui.drawing.legend import Legend, paint_scale
from mlcmst_gui.drawing.marks import font
from mlcmst_gui.drawing.network import paint_grid, paint_network, sheet_area
from mlcmst_gui.drawing.wording import amount, counted, gap_text, one_line

_MARGIN, _HEADER, _FOOTER = 20, 50, 24


def natural_size(figure: Figure) -> QSizeF:
    """A page that suits the shape of the site."""
    sheet = Sheet.of(figure.problem)
    shape = (sheet.high[1] - sheet.low[1]) / ((sheet.high[0] - sheet.low[0]) * sheet.aspect)
    return QSizeF(800, round(min(max(760 * shape, 320), 1000)) + 140)


def heading(figure: Figure) -> str:
    return one_line(figure.title or figure.problem.name or "Network plan", 200)


def summary(figure: Figure) -> str:
    parts = [counted(len(figure.problem.terminals), "terminal")]
    if figure.tree is not None:
        parts.insert(0, f"Cost {amount(figure.tree.cost)}")
        if figure.faults:
            parts.insert(1, f"not a valid plan: {counted(len(figure.faults), 'fault')}")
        elif figure.outdated:
            parts.insert(1, "outdated")
        elif proof := gap_text(figure.tree.cost, figure.lower_bound):
            parts.insert(1, proof)
    return " · ".join(parts)


def paint_page(painter: QPainter, figure: Figure, size: QSizeF) -> None:
    theme, page = figure.theme, QRectF(QPointF(), size)
    painter.fillRect(page, QColor(theme.sheet))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    body = page.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
    legend = Legend(figure, body.width())
    area = body.adjusted(0, _HEADER, 0, -legend.height - _FOOTER)
    frame = Frame.fitting(Sheet.of(figure.problem), area, padding=4)
    if not figure.problem.schematic:
        paint_grid(painter, frame, theme, sheet_area(frame))
    paint_network(painter, figure, frame)
    paint_scale(painter, figure, frame, sheet_area(frame).bottomRight() + QPointF(0, _FOOTER / 2 + 4))
    legend.paint(painter, QPointF(body.left(), body.bottom() - legend.height))

    lines = (
        (heading(figure), font(18, bold=True), theme.ink, 14),
        (summary(figure), font(13), theme.fault if figure.faults else theme.muted, 35),
    )
    for text, text_font, colour, baseline in lines:
        painter.setFont(text_font)
        painter.setPen(QColor(colour))
        fitting = QFontMetricsF(text_font).elidedText(text, Qt.TextElideMode.ElideRight, body.width())
        painter.drawText(body.topLeft() + QPointF(0, baseline), fitting)
