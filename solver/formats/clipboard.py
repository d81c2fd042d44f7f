"""Nodes as tab-separated rows, which is how spreadsheets copy and paste."""

from collections.abc import Iterable

from solver.formats.exports import format_rows, node_rows
from solver.formats.node_table import parse_node_table
from solver.formats.options import AUTOMATIC, Notify, ignore
from solver.formats.table import parse_table
from solver.formats.vocabulary import NODES
from solver.model.parts import Node


def nodes_to_text(nodes: Iterable[Node]) -> str:
    return format_rows(node_rows(nodes), "\t")


def nodes_from_text(text: str, notify: Notify = ignore) -> tuple[Node, ...]:
    return parse_node_table(parse_table(text, None, NODES.is_header), AUTOMATIC, notify).nodes
