"""What the user may say about a file, and what a reader says back."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from solver.errors import InputError

_MOST_FAULTS_LISTED = 100
_MOST_ITEMS_LISTED = 8

NO_COLUMN = "none"
DECIMAL_MARKS = ("point", "comma")
COORDINATES = ("plane", "lonlat")
SEPARATORS = ("tab", "semicolon", "comma", "bar", "space")

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. None leaves it to the reader. Each field is also a flag: `--id-column` and so on.

    A column is given by its header, by its position from 1, or as "none". A `header_row` of 0 means that
    there is no header.
    """

    instance: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    coordinates: str | None = None
    id_column: str | int | None = None
    x_column: str | int | None = None
    y_column: str | int | None = None
    demand_column: str | int | None = None
    role_column: str | int | None = None

    def __post_init__(self) -> None:
        fixed = {"separator": SEPARATORS, "decimal": DECIMAL_MARKS, "coordinates": COORDINATES}
        for option, choices in fixed.items():
            if getattr(self, option) not in (None, *choices):
                raise InputError(f"{option} is {getattr(self, option)!r}. Choose from {', '.join(choices)}.")


AUTOMATIC = ReadOptions()


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


class NeedsChoice(InputError):
    """The file can be read in several ways. Any of `options`, fields of ReadOptions, may settle it."""

    def __init__(self, cause: str, *options: str, choices: Sequence[str] = ()) -> None:
        remedy = f"Settle it with {' and '.join(map(flag, options))}"
        super().__init__(f"{cause} {remedy}: {', '.join(choices)}." if choices else f"{cause} {remedy}.")
        self.cause = cause
        self.options = options
        self.choices = tuple(choices)


class Notice(str):
    """Something that a reader assumed or left out, with the option that overrules it."""

    option: str

    def __new__(cls, text: str, option: str = "") -> "Notice":
        notice = super().__new__(cls, text)
        notice.option = option
        return notice


Notify = Callable[[str], None]


def ignore(notice: str) -> None:
    """For callers that want no notices."""


def raise_faults(faults: Sequence[str]) -> None:
    """Reports all faults at once, if there are any."""
    if len(faults) == 1:
        raise InputError(faults[0])
    if faults:
        listed = list(faults[:_MOST_FAULTS_LISTED])
        if len(faults) > len(listed):
            listed.append(f"And {len(faults) - len(listed)} more.")
        raise InputError("\n  ".join([f"There are {len(faults)} faults:", *listed]))


def some(items: Sequence[object]) -> str:
    """The first few items, for a message."""
    listed = ", ".join(shorten(str(item)) for item in items[:_MOST_ITEMS_LISTED])
    more = len(items) - _MOST_ITEMS_LISTED
    return f"{listed} and {more} more" if more > 0 else listed


def shorten(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."
