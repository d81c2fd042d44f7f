"""Errors whose text is written for the user."""


class InputError(ValueError):
    """Bad input. The message names the file, row or node, and the remedy."""


class ImpossibleProblem(InputError):
    """No tree can satisfy the problem. `nodes` holds the ids that are to blame, if any."""

    def __init__(self, message: str, nodes: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.nodes = nodes


class NoTreeFound(RuntimeError):
    """The search ended before it met a tree that keeps every rule."""
