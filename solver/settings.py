"""How to solve: the method, its limits and its parameters."""

import math
from dataclasses import dataclass, field
from numbers import Integral, Real

from solver.errors import InputError

METHODS = ("grasp", "paper", "exact")


def _require_whole(what: str, value: object, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} is {value}. Enter a whole number from {least}.")


def _require_positive(what: str, value: object) -> None:
    if not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{what} is {value}. Enter a number above zero.")


@dataclass(frozen=True)
class PaperSettings:
    """Parameters of the paper's GRASP. The defaults are the paper's, where it gives one.

    `cluster_size` is the most neighbours that join a terminal in the construction; None means twice the
    terminals that the largest link carries, less one.
    """

    iterations: int = 6
    constructions: int = 5
    cluster_size: int | None = None
    nearness: float = 0.2
    first_node_limit: int = 30
    last_node_limit: int = 50
    node_limit_step: int = 5
    arc_degrees: float = 360.0
    subproblem_seconds: float = 5.0

    def __post_init__(self) -> None:
        _require_whole("The number of iterations", self.iterations, 1)
        _require_whole("The number of constructions", self.constructions, 1)
        if self.cluster_size is not None:
            _require_whole("The cluster size", self.cluster_size, 0)
        if self.nearness != 0:
            _require_positive("The nearness", self.nearness)
        _require_whole("The first node limit", self.first_node_limit, 1)
        _require_whole("The last node limit", self.last_node_limit, self.first_node_limit)
        _require_whole("The node limit step", self.node_limit_step, 1)
        _require_positive("The arc limit", self.arc_degrees)
        _require_positive("The time limit per subproblem", self.subproblem_seconds)


@dataclass(frozen=True)
class Settings:
    """The keyword arguments of `solve` that a project file stores: `solve(problem, **vars(settings))`."""

    method: str = "grasp"
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None
    paper: PaperSettings = field(default_factory=PaperSettings)

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"There is no method {self.method!r}. Choose from {', '.join(METHODS)}.")
        if self.time_limit is not None:
            _require_positive("The time limit", self.time_limit)
        if self.iterations is not None:
            _require_whole("The number of iterations", self.iterations, 1)
        _require_whole("The seed", self.seed, 0)
        if self.threads is not None:
            _require_whole("The number of threads", self.threads, 1)

    @property
    def reproducible(self) -> bool:
        """Whether the search must decide by work done instead of by the clock."""
        return self.iterations is not None and self.time_limit is None
