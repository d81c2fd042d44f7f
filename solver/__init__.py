"""Cheap tree networks: the multi-level capacitated minimum spanning tree. `__all__` is the public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from solver.version import VERSION as __version__

if TYPE_CHECKING:
    from solver.api import solve
    from solver.errors import ImpossibleProblem, InputError, NoTreeFound
    from solver.generator import generate
    from solver.model.distance import Matrix, Metric
    from solver.model.parts import LinkType, LockedLink, Node, Rules
    from solver.model.problem import Problem
    from solver.model.tree import Link, Tree
    from solver.model.validation import Fault, validate
    from solver.result import Progress, Result
    from solver.settings import PaperSettings

__all__ = [
    "Fault",
    "ImpossibleProblem",
    "InputError",
    "Link",
    "LinkType",
    "LockedLink",
    "Matrix",
    "Metric",
    "NoTreeFound",
    "Node",
    "PaperSettings",
    "Problem",
    "Progress",
    "Result",
    "Rules",
    "Tree",
    "__version__",
    "generate",
    "solve",
    "validate",
]

# Loaded on first use, so that `mlcmst --help` does not wait for numpy.
_HOMES = {
    "api": ("solve",),
    "errors": ("ImpossibleProblem", "InputError", "NoTreeFound"),
    "generator": ("generate",),
    "model.distance": ("Matrix", "Metric"),
    "model.parts": ("LinkType", "LockedLink", "Node", "Rules"),
    "model.problem": ("Problem",),
    "model.tree": ("Link", "Tree"),
    "model.validation": ("Fault", "validate"),
    "result": ("Progress", "Result"),
    "settings": ("PaperSettings",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"solver.{module}"), name)
    raise AttributeError(f"module 'solver' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
