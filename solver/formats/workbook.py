"""Excel workbooks, in and out."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any

from solver.errors import InputError
from solver.formats.escaping import escape
from solver.formats.limits import MAX_FILE_BYTES, require_at_most
from solver.formats.numerals import Figure
from solver.formats.options import NeedsChoice, Notice, Notify
from solver.formats.table import IsHeader, Table, collect_rows
from solver.formats.text import is_printable
from solver.model.numbers import plain

_ZIP_MARK = b"PK\x03\x04"
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_HEADER_SEARCH_ROWS = 100
# The workbook library holds all texts in memory, at many times their size.
_MOST_BYTES_OUTSIDE_SHEETS = 20_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_MARK, _OLD_EXCEL_MARK))


def parse_workbook(data: bytes, sheet: str | None, is_header: IsHeader, notify: Notify) -> Table:
    """The named sheet, else the only one that has a fitting header, else the only one in use."""
    if data.startswith(_OLD_EXCEL_MARK):
        raise InputError("This is an old or password-protected Excel file. Save it as .xlsx or CSV.")
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions, which we do not read.
            return _read_sheet(_load(data), sheet, is_header, notify)
    except InputError:
        raise
    except Exception as error:  # Damaged workbooks fail in too many ways to list.
        raise InputError("This is not a readable .xlsx workbook. Save it again as .xlsx or CSV.") from error


def _load(data: bytes) -> Any:
    from openpyxl import load_workbook

    parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    require_at_most(sum(part.file_size for part in parts), MAX_FILE_BYTES, "bytes once unpacked")
    outside = (part for part in parts if part.filename.endswith(".xml") and "sheets/" not in part.filename)
    require_at_most(sum(part.file_size for part in outside), _MOST_BYTES_OUTSIDE_SHEETS, "bytes of text")
    return load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)


def _read_sheet(book: Any, name: str | None, is_header: IsHeader, notify: Notify) -> Table:
    def rows(sheet: Any, last: int | None = None) -> Any:
        sheet.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
        return collect_rows(enumerate(([*map(_text, row)] for row in sheet.iter_rows(max_row=last)), start=1))

    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if name is None:
        tops = {title: rows(sheet, _HEADER_SEARCH_ROWS) for title, sheet in sheets.items()}
        used = [title for title in sheets if tops[title]] or list(sheets)[:1]
        fitting = [title for title in used if any(is_header(row.cells) for row in tops[title])] or used
        fitting = [title for title in fitting if sheets[title].sheet_state == "visible"] or fitting
        if len(fitting) > 1:
            raise NeedsChoice("Several sheets may hold the table.", "sheet", choices=fitting)
        name = fitting[0]
        if len(used) > 1:
            notify(Notice(f"Only the sheet {name!r} was read.", "sheet"))
    elif name not in sheets:
        raise NeedsChoice(f"There is no sheet {name!r}.", "sheet", choices=list(sheets))
    return Table(rows(sheets[name]), sheet=name, sheets=tuple(sheets))


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if type(value) not in (int, float):
        return str(value)
    if type(value) is int and re.fullmatch("0+", cell.number_format):
        return Figure(str(value).zfill(len(cell.number_format)))  # 7 shown as 007
    return Figure(value if type(value) is int else plain(value))


def format_workbook(title: str, rows: Iterable[Sequence[str | float]]) -> bytes:
    """Texts are stored as texts, so that neither 007 nor =1+1 needs a disguise."""
    from openpyxl import Workbook

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = title, "A2"
    for row_number, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            if isinstance(value, str):
                text = "".join(filter(is_printable, value))
                # What our own reader would take for a comment or an escape still needs escaping.
                cell = sheet.cell(
                    row_number, column, escape(text) if text.startswith(("'", "#", "/")) else text
                )
                cell.data_type, cell.number_format = "s", "@"
            else:
                sheet.cell(row_number, column, value)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
