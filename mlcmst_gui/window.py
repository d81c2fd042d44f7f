"""The main window. It only puts the parts together."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QTabWidget

from mlcmst_gui.canvas.board import Board
from mlcmst_gui.canvas.canvas import Canvas
from mlcmst_gui.canvas.palette import Palette
from mlcmst_gui.canvas.surround import Banner, Surround
from mlcmst_gui.chrome.dialogs import PRODUCT
from mlcmst_gui.chrome.docks import Dock, Scroller
from mlcmst_gui.chrome.menus import build_menus, show_context_menu
from mlcmst_gui.chrome.status import StatusBar
from mlcmst_gui.chrome.style import application_icon
from mlcmst_gui.chrome.widgets import action_button, menu_button, named
from mlcmst_gui.control.comparisons import Comparisons
from mlcmst_gui.control.editing import LinkCommands, NodeCommands
from mlcmst_gui.control.exporting import Exporting
from mlcmst_gui.control.filing import Filing
from mlcmst_gui.control.importing import Importing
from mlcmst_gui.control.looking import Looking
from mlcmst_gui.control.safety import Safety
from mlcmst_gui.control.search import Search
from mlcmst_gui.control.solving import Solving
from mlcmst_gui.document.document import Document
from mlcmst_gui.document.selection import Selection
from mlcmst_gui.document.sketch import Sketch
from mlcmst_gui.document.viewing import Viewing
from mlcmst_gui.panels.comparison import ComparisonSection
from mlcmst_gui.panels.convergence import ConvergencePanel
from mlcmst_gui.panels.link_types import LinkTypesPanel
from mlcmst_gui.panels.nodes import NodesPanel
from mlcmst_gui.panels.result import ResultPanel
from mlcmst_gui.panels.rules import RulesPanel
from mlcmst_gui.panels.solver import SolverPanel
from mlcmst_gui.worker import end_workers

_Area = Qt.DockWidgetArea


class Window(QMainWindow):
    def __init__(self, preferences: QSettings) -> None:
        super().__init__(animated=False)
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        self._preferences = preferences
        self._closed = False
        # Slots run in the order of connection: the selection and the viewing catch up before any view.
        self.document = Document(self)
        self.selection = Selection(self.document)
        self.viewing = Viewing(self.document)
        self.search = Search(self.document, self.viewing)
        self.comparisons = Comparisons(self.document, self.search)
        self.canvas = Canvas(Board(self.document, self.selection, self.viewing))
        self.banner = Banner()
        for signal in (self.document.changed, self.search.started):
            signal.connect(self.banner.withdraw)
        self._make_commands()
        self._make_centre()
        self._make_panels()
        build_menus(self)
        self.status = StatusBar(self.canvas)
        self.setStatusBar(self.status)
        for source in (self.canvas, self.nodes):
            source.menu_requested.connect(partial(show_context_menu, self))
        for signal in (self.document.replaced, self.document.saved, self.document.history.cleanChanged):
            signal.connect(self._show_title)
        self.looking.apply()
        self.document.reset(Sketch())
        self._restore_layout()
        self.canvas.setFocus()

    def _make_commands(self) -> None:
        document, canvas, banner, preferences = self.document, self.canvas, self.banner, self._preferences
        self.node_commands = NodeCommands(canvas, banner)
        self.link_commands = LinkCommands(canvas)
        self.looking = Looking(self, canvas, preferences)
        self.solving = Solving(self.search, canvas, banner)
        self.importing = Importing(self, document, banner, preferences)
        self.filing = Filing(self, document, banner, self.importing, preferences)
        self.exporting = Exporting(self, document, self.viewing, banner, preferences)
        self.safety = Safety(self, document, banner, self.filing)

    def _make_centre(self) -> None:
        looking, filing = self.looking, self.filing
        self.tool_palette = Palette(self.canvas, looking.tools, [looking.snap, looking.labels, looking.fit])
        starters = [
            action_button(filing.open),
            action_button(filing.random),
            menu_button(filing.samples, "Samples"),
        ]
        self.setCentralWidget(Surround(self.canvas, self.tool_palette, self.banner, starters))

    def _make_panels(self) -> None:
        document, viewing, search = self.document, self.viewing, self.search
        self.link_types = LinkTypesPanel(document, self.importing.link_types)
        self.nodes = NodesPanel(document, self.selection, self.node_commands.add, self.node_commands.delete)
        self.rules = RulesPanel(document, self.selection)
        self.tabs = named(QTabWidget(), "Nodes and rules")
        self.tabs.addTab(self.nodes, "Nodes")
        self.rules.retitled.connect(partial(self.tabs.setTabText, self.tabs.addTab(self.rules, "Site rules")))
        self.result = ResultPanel(viewing, search, ComparisonSection(document, viewing, self.comparisons))
        self.solver = SolverPanel(document)
        self.convergence = ConvergencePanel(document, viewing, search)
        self.docks = [
            Dock(self, "&Problem Panel", _Area.LeftDockWidgetArea, [self.link_types, self.tabs]),
            Dock(self, "R&esult Panel", _Area.RightDockWidgetArea, [Scroller(self.result, self.solver)]),
            Dock(self, "Pro&gress Panel", _Area.BottomDockWidgetArea, [self.convergence]),
        ]
        self.setCorner(Qt.Corner.BottomLeftCorner, _Area.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)

    def reset_layout(self) -> None:
        for dock in self.docks:
            dock.show()
        letter = self.fontMetrics().horizontalAdvance("0")
        self.resizeDocks(self.docks[:2], [39 * letter, 43 * letter], Qt.Orientation.Horizontal)
        self.resizeDocks(self.docks[2:], [self.convergence.sizeHint().height()], Qt.Orientation.Vertical)

    def _restore_layout(self) -> None:
        geometry, state = (self._preferences.value(key) for key in ("geometry", "layout"))
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(QSize(1440, 880).boundedTo(self.screen().availableSize() - QSize(0, 30)))
        if not (isinstance(state, QByteArray) and self.restoreState(state)):
            self.reset_layout()

    def _show_title(self) -> None:
        # Qt puts the modified marker in place of [*], and reads a doubled one as itself.
        self.setWindowTitle(f"{self.document.title.replace('[*]', '[*][*]')}[*] - {PRODUCT}")
        self.setWindowModified(self.document.modified)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        # Later, so that the program which the files came from is not held up by a dialog.
        QTimer.singleShot(0, self, partial(self.filing.open_files, *_dropped_files(event.mimeData())))
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed:
            return
        if not self.filing.may_discard():
            event.ignore()
            return
        self._closed = True
        self._preferences.setValue("geometry", self.saveGeometry())
        self._preferences.setValue("layout", self.saveState())
        self.hide()
        self.comparisons.rest()
        end_workers(self)
        self.safety.close()


def _dropped_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
