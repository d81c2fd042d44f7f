"""The tools of the palette. A tool decides which gesture a press begins."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Qt

from mlcmst_gui.canvas.board import Board, Pointer
from mlcmst_gui.canvas.gestures import DrawLink, Gesture, MoveNodes, PlaceNode, RubberBand
from mlcmst_gui.document import node_edits


@dataclass(frozen=True)
class Tool:
    """`places_root` is None for a tool that places nothing; the others can be dragged from the palette."""

    name: str
    title: str
    key: str
    cursor: Qt.CursorShape
    hint: str
    press: Callable[[Board, Pointer], Gesture | None]
    places_root: bool | None = None


def _select(board: Board, pointer: Pointer) -> Gesture | None:
    if (node_id := board.node_at(pointer.pixel)) is not None:
        return MoveNodes(board, pointer, node_id)
    if (ends := board.link_at(pointer.pixel)) is None:
        return RubberBand(board, pointer)
    board.selection.select(links=board.selection.links ^ {ends} if pointer.extends else [ends])
    parents = board.document.sketch.parents
    lower_end = next((end for end in ends if parents.get(end) in ends), None)
    return None if lower_end is None else DrawLink(board, pointer, lower_end)


def _add_terminal(board: Board, pointer: Pointer) -> Gesture:
    if (node_id := board.node_at(pointer.pixel)) is not None:
        return MoveNodes(board, pointer, node_id)
    return PlaceNode(board, pointer, is_root=False)


def _place_root(board: Board, pointer: Pointer) -> Gesture | None:
    document, node_id = board.document, board.node_at(pointer.pixel)
    roots = [root.id for root in document.sketch.problem.roots]
    adds = pointer.extends or len(roots) != 1
    if node_id in roots:
        return MoveNodes(board, pointer, node_id)
    if node_id is not None and adds:
        document.apply("Make Root", lambda sketch: node_edits.set_role(sketch, [node_id], True))
    elif node_id is not None:
        document.apply("Make Root", lambda sketch: node_edits.make_only_root(sketch, node_id))
    elif adds:
        return PlaceNode(board, pointer, is_root=True)
    else:
        place = {roots[0]: board.place_at(pointer.pixel)}
        document.apply("Move Root", lambda sketch: node_edits.move_nodes(sketch, place))
    return None


def _draw_link(board: Board, pointer: Pointer) -> Gesture | None:
    node_id = board.node_at(pointer.pixel)
    return _select(board, pointer) if node_id is None else DrawLink(board, pointer, node_id)


SELECT = Tool(
    "select",
    "Select",
    "V",
    Qt.CursorShape.ArrowCursor,
    "Drag a node to move it, a link to re-hang it, or empty space to select. Double-click adds a terminal.",
    _select,
)
TERMINAL = Tool(
    "terminal",
    "Terminal",
    "T",
    Qt.CursorShape.CrossCursor,
    "Click the grid to add a terminal: a site to be connected. Drag a node to move it.",
    _add_terminal,
    places_root=False,
)
ROOT = Tool(
    "root",
    "Root",
    "R",
    Qt.CursorShape.CrossCursor,
    "Click the grid or a terminal to put the root there: the hub that all reach. Shift+click adds another.",
    _place_root,
    places_root=True,
)
LINK = Tool(
    "link",
    "Link",
    "L",
    Qt.CursorShape.PointingHandCursor,
    "Drag from a terminal to the node it should hang from. Right-click a link to lock or forbid it.",
    _draw_link,
)
PAN = Tool(
    "pan",
    "Pan",
    "H",
    Qt.CursorShape.OpenHandCursor,
    "Drag to pan and scroll to zoom. With any tool, hold Space or the middle button to pan.",
    lambda board, pointer: None,
)
TOOLS = (SELECT, TERMINAL, ROOT, LINK, PAN)
