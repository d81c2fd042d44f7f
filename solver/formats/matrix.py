"""Distances or costs from a table: a square, a triangle, or a list of pairs."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from solver.errors import InputError
from solver.formats.disk import naming
from solver.formats.escaping import IdFinder
from solver.formats.limits import MAX_MATRIX_NODES, require_at_most
from solver.formats.link_table import link_records
from solver.formats.numerals import NumberColumn, settle_marks
from solver.formats.options import AUTOMATIC, FilePath, Notify, ReadOptions, ignore, raise_faults, some
from solver.formats.records import find_header
from solver.formats.source import Source
from solver.formats.table import Row, Table
from solver.formats.text import is_printable
from solver.formats.vocabulary import LINKS
from solver.model.distance import Floats, Matrix

_NO_LINK = {"-", "x", "inf", "infinity", "∞", "na", "n/a", "#n/a", "null", "none"}
_TITLE_ROWS = 20


def read_matrix(
    path: FilePath, ids: Sequence[str], options: ReadOptions = AUTOMATIC, notify: Notify = ignore
) -> Matrix:
    """A matrix that covers these ids. One without labels is taken to be in their order."""
    with naming(path):
        table = Source.read(path, options, notify).table(_lists_pairs)
        if labelled_header(table) is None and find_header(table, _lists_pairs):
            matrix = _parse_pairs(table, ids, options, notify)
        else:
            matrix = parse_square(table, ids, options, notify)
        if missing := [node_id for node_id in ids if node_id not in matrix.index]:
            raise InputError(f"The matrix has no row for {some(missing)}. Add it, or leave the node out.")
        return matrix


def _lists_pairs(cells: Sequence[str]) -> bool:
    return LINKS.is_header(cells) and bool(LINKS.columns(cells).keys() & {"length", "cost"})


def labelled_header(table: Table) -> Row | None:
    """The row that names the same nodes as the first column below it, if there is one."""
    rows = [row for row in table.rows if not row.cells[0].startswith("# ")]
    for at, header in enumerate(rows[:_TITLE_ROWS]):
        size = len(rows) - at - 1
        if size > 1 and header.width in (size, size + 1):
            labels = header.cells[header.width - size : header.width]
            if len(set(labels)) == size and set(labels) == {row.cells[0] for row in rows[at + 1 :]}:
                # A symmetric matrix without labels mirrors its first row too, but starts with a zero.
                return None if header.cells[0] in ("0", "0.0", "0,0") and header.width > size else header
    return None


def parse_square(table: Table, ids: Sequence[str], options: ReadOptions, notify: Notify) -> Matrix:
    rows = [row for row in table.rows if not row.cells[0].startswith("# ")]
    if header := labelled_header(table):
        rows = [row for row in rows if row.number > header.number]
        labels = header.cells[header.width - len(rows) : header.width]
        by_label = {row.cells[0]: row for row in rows}
        rows = [Row(by_label[label].number, by_label[label].cells[1:]) for label in labels]
        ids = [*map(IdFinder(ids).find, labels)]
        if not all(map(is_printable, ids)):
            raise InputError(f"Row {header.number} has a control character in an id. Type it again.")
    elif len(rows) == len(ids):
        notify("The matrix has no labels. Its rows and columns were taken in the order of the nodes.")
    else:
        raise InputError(
            f"This is no matrix for the {len(ids)} nodes: it has {len(rows)} rows, and its first row and "
            "first column do not list the same ids. Label both, or use the columns from, to and distance."
        )
    require_at_most(len(ids), MAX_MATRIX_NODES, "nodes in a matrix")
    return _completed(ids, _values(rows, ids, table.separator, options.decimal, notify), notify)


def _values(
    rows: list[Row], ids: Sequence[str], separator: str | None, decimal: str | None, notify: Notify
) -> Floats:
    """NaN stands for an empty cell."""
    size = len(ids)
    raise_faults([f"Row {row.number} has more than {size} values." for row in rows if row.width > size])
    values = np.full((size, size), np.nan)
    if decimal != "comma" and separator == "comma" and _fill_plainly(values, rows):
        return values
    column = NumberColumn(chain.from_iterable(row.cells for row in rows))
    settle_marks([column], separator, decimal, notify)
    faults = []
    for at, row in enumerate(rows):
        for other, cell in enumerate(row.cells[: row.width]):
            try:
                if cell and at != other:
                    values[at, other] = np.inf if cell.lower() in _NO_LINK else column.value(cell)
                    if cell.startswith("-") and values[at, other] < 0:
                        raise InputError(f"is {cell}. Enter zero or more.")
            except InputError as error:
                faults.append(f"Row {row.number}: the value from {ids[at]} to {ids[other]} {error}")
    raise_faults(faults)
    return values


def _fill_plainly(values: Floats, rows: list[Row]) -> bool:
    """The quick way, for a full matrix that a program wrote."""
    try:
        plain = np.array([row.cells for row in rows], dtype=np.float64)
    except ValueError:
        return False
    if plain.shape != values.shape or not (plain >= 0).all():
        return False
    values[:] = plain
    return True


def _parse_pairs(table: Table, ids: Sequence[str], options: ReadOptions, notify: Notify) -> Matrix:
    require_at_most(len(ids), MAX_MATRIX_NODES, "nodes in a matrix")
    records = link_records(table, notify)
    meaning = "length" if "length" in records.columns else "cost"
    records.settle_numbers([meaning], options.decimal)
    finder, index = IdFinder(ids), {node_id: at for at, node_id in enumerate(ids)}
    values = np.full((len(ids), len(ids)), np.nan)
    strangers: dict[str, None] = {}
    for row in records.rows:
        ends = [finder.find(records.text(row, end)) for end in ("node", "parent")]
        strangers |= {end: None for end in ends if end not in index}
        if ends[0] in index and ends[1] in index:
            near, far = ends if "from" in records.columns else reversed(ends)
            value, before = records.number(row, meaning), values[index[near], index[far]]
            if not np.isnan(before) and before != value:
                records.fault(row, f"{near}-{far} is listed before with another value. Keep one.")
            values[index[near], index[far]] = value
    records.raise_faults()
    if strangers:
        notify(f"Pairs were skipped because these are not among the nodes: {some(list(strangers))}.")
    return _completed(ids, values, notify)


def _completed(ids: Sequence[str], values: Floats, notify: Notify) -> Matrix:
    """A value given in one direction holds for both; a pair without any has no link."""
    values = np.where(np.isnan(values), values.T, values)
    np.fill_diagonal(values, 0)
    if missing := int(np.isnan(values).sum()) // 2:
        notify(f"The matrix has no value for {missing:,} pairs of nodes, so these cannot be linked.")
    return Matrix(ids, np.where(np.isnan(values), np.inf, values))
