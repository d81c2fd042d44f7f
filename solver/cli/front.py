"""What the command line needs from the package that knows Qt."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from solver.model.tree import Tree


class PictureWriter(Protocol):
    def __call__(self, tree: "Tree", path: Path, *, lower_bound: float | None) -> None: ...


@dataclass(frozen=True)
class Front:
    """Both raise an InputError if Qt cannot be loaded."""

    open_window: Callable[[Path | None], int]
    load_picture_writer: Callable[[], PictureWriter]
