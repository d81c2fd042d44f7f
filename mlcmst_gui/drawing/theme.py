"""Colours, light and dark."""

from dataclasses import dataclass

from PySide6.QtGui import QColor

from solver.model.problem import Problem

# The first six are Okabe and Ito's, which stay apart under the common kinds of colour blindness.
SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#999933", "#8a6fdf")
# From idle to full, ordered by lightness too.
UTILISATION = ("#e3b505", "#4fb477", "#2a8cab", "#8256cc")


@dataclass(frozen=True)
class Theme:
    window: str
    sheet: str
    margin: str
    border: str
    ink: str
    muted: str
    accent: str
    on_accent: str
    fault: str
    warning: str
    good: str

    def tint(self, colour: str, strength: float) -> str:
        """The colour thinned with the sheet's. Opaque, so that overlapping marks do not darken."""
        paint, sheet = QColor(colour), QColor(self.sheet)
        channels = zip(_channels(paint), _channels(sheet), strict=True)
        return "#" + "".join(f"{round(a * strength + b * (1 - strength)):02x}" for a, b in channels)


LIGHT = Theme(
    window="#f4f5f7",
    sheet="#ffffff",
    margin="#f7f8fa",
    border="#d5d9e0",
    ink="#1f2733",
    muted="#5f6b7a",
    accent="#1f66d0",
    on_accent="#ffffff",
    fault="#cf222e",
    warning="#9a6200",
    good="#14753c",
)
DARK = Theme(
    window="#23272e",
    sheet="#181b20",
    margin="#1d2026",
    border="#3b414b",
    ink="#e4e8ee",
    muted="#9aa5b3",
    accent="#62a3ff",
    on_accent="#0d1726",
    fault="#ff6b72",
    warning="#e8b04a",
    good="#5ccb8a",
)


def _channels(colour: QColor) -> tuple[int, int, int]:
    return colour.red(), colour.green(), colour.blue()


def type_colour(problem: Problem, position: int) -> str:
    """The colour of `problem.all_types[position]`: the user's, else the next of the series."""
    chosen = QColor(problem.all_types[position].colour)
    return chosen.name() if chosen.isValid() else SERIES[position % len(SERIES)]


def type_width(problem: Problem, position: int) -> float:
    """The line width of a type in pixels. It grows with capacity, so that colour is never the only cue."""
    capacities = sorted({link_type.capacity for link_type in problem.all_types})
    if len(capacities) == 1:
        return 2.4
    return 1.5 + 3.3 * capacities.index(problem.all_types[position].capacity) / (len(capacities) - 1)
