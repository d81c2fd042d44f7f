"""Where each command appears: menu bar, toolbar and context menu."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QPointF, QSize
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QWidget

from mlcmst_gui.chrome.dialogs import PRODUCT, show_about, show_help
from mlcmst_gui.chrome.style import set_icon
from mlcmst_gui.chrome.widgets import action, action_button, menu_button

if TYPE_CHECKING:
    from mlcmst_gui.window import Window

_Key = QKeySequence.StandardKey


def _menu(parent: QWidget, title: str, *groups: Sequence[QAction | QMenu]) -> QMenu:
    """A menu with a line between its groups."""
    menu = QMenu(title, parent)
    for group in groups:
        menu.addActions([entry.menuAction() if isinstance(entry, QMenu) else entry for entry in group])
        menu.addSeparator()
    return menu


def _node_entries(window: Window) -> list[QAction | QMenu]:
    nodes = window.node_commands
    return [nodes.rename, nodes.set_demand, nodes.make_root, nodes.make_extra_root, nodes.make_terminal]


def _link_entries(window: Window) -> list[QAction | QMenu]:
    links = window.link_commands
    return [links.join, links.lock, links.built, links.built_as, links.forbid, links.release]


def build_menus(window: Window) -> None:
    filing, imports, exports, looking = window.filing, window.importing, window.exporting, window.looking
    nodes, solving, replay, compare = (
        window.node_commands,
        window.solving,
        window.convergence,
        window.result.comparison,
    )
    history = window.document.history
    undo, redo = history.createUndoAction(window, "&Undo"), history.createRedoAction(window, "&Redo")
    for command, name, keys in ((undo, "undo", ["Ctrl+Z"]), (redo, "redo", ["Ctrl+Shift+Z", "Ctrl+Y"])):
        command.setShortcuts([QKeySequence(key) for key in keys])
        command.setIconVisibleInMenu(False)
        set_icon(command, name)
    quit_ = action(window, "&Quit", window.close, "Ctrl+Q", _Key.Close)
    quit_.setMenuRole(QAction.MenuRole.QuitRole)
    import_menu = _menu(
        window,
        "&Import",
        [imports.link_types, imports.tree, imports.built],
        [imports.distances, imports.costs, imports.drop_matrices],
    )
    export_menu = _menu(
        window,
        "&Export",
        [exports.picture, exports.sized_png, exports.svg, exports.pdf, exports.copy],
        [exports.links, exports.nodes, exports.bill, exports.geojson],
    )
    panels = [dock.toggleViewAction() for dock in window.docks]
    menus: dict[str, tuple[list[QAction | QMenu], ...]] = {
        "&File": (
            [filing.new, filing.random, filing.samples],
            [filing.open, filing.open_columns, filing.recent, import_menu],
            [filing.save, filing.save_as, export_menu],
            [quit_],
        ),
        "&Edit": (
            [undo, redo],
            [nodes.cut, nodes.copy, nodes.paste, nodes.duplicate, nodes.delete],
            [nodes.select_all, looking.back_out],
            [nodes.add, *_node_entries(window)],
        ),
        "&Links": (_link_entries(window), [window.link_commands.clear]),
        "&Tools": ([*looking.tools.values()], [looking.snap]),
        "&View": (
            [looking.zoom_in, looking.zoom_out, looking.fit],
            [*looking.colourings.values()],
            [looking.labels, _menu(window, "T&heme", [*looking.themes.values()])],
            [*panels, action(window, "&Reset Layout", window.reset_layout)],
        ),
        "&Solve": (
            [solving.solve, solving.improve, solving.stop, solving.live],
            [replay.play, replay.back, replay.forward],
            [compare.keep, compare.drop, compare.side_by_side],
        ),
        "&Help": (
            [
                action(window, "&Quick Help", partial(show_help, window), "F1"),
                action(window, f"&About {PRODUCT}", partial(show_about, window)),
            ],
        ),
    }
    for title, groups in menus.items():
        window.menuBar().addMenu(_menu(window, title, *groups))
    window.addToolBar(_toolbar(window, [undo, redo], export_menu))


def _toolbar(window: Window, history: list[QAction], export_menu: QMenu) -> QToolBar:
    filing, exports, solving = window.filing, window.exporting, window.solving
    bar = QToolBar("Toolbar", window, movable=False, iconSize=QSize(20, 20))
    bar.setObjectName("toolbar")
    bar.addActions([filing.new, filing.open, filing.save])
    bar.addSeparator()
    bar.addActions(history)
    bar.addSeparator()
    bar.addWidget(menu_button(export_menu, "Export", "export"))
    for command, short in ((exports.picture, "Picture"), (exports.links, "CSV")):
        command.setIconText(short)
        bar.addWidget(action_button(command))
    bar.addSeparator()
    bar.addWidget(window.looking.colour_box)
    gap = QWidget()
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(gap)
    for command in (solving.live, solving.improve, solving.stop):
        bar.addWidget(action_button(command))
    bar.addWidget(action_button(solving.solve, "primary"))
    return bar


def show_context_menu(window: Window, screen_point: QPoint) -> None:
    """The commands that apply to the selection, or with none, to the spot that was clicked."""
    nodes, selection = window.node_commands, window.selection
    groups: list[list[QAction | QMenu]]
    if selection.nodes or selection.links:
        groups = [
            _node_entries(window),
            _link_entries(window),
            [nodes.cut, nodes.copy, nodes.duplicate, nodes.delete],
        ]
    else:
        groups = [[nodes.paste, nodes.select_all], [window.looking.fit, window.exporting.copy]]
    usable = (
        [e for e in group if (e.menuAction() if isinstance(e, QMenu) else e).isEnabled()] for group in groups
    )
    menu = _menu(window, "", *usable)
    pixel = QPointF(window.canvas.viewport().mapFromGlobal(screen_point))
    if not (selection.nodes or selection.links) and window.canvas.board.frame.area.contains(pixel):
        menu.insertAction(
            menu.actions()[0], action(menu, "Add Terminal &Here", partial(nodes.add_terminal, pixel))
        )
    menu.aboutToHide.connect(menu.deleteLater)
    menu.popup(screen_point)
