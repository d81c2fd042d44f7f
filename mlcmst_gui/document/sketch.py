"""Everything that is saved and undone, as one immutable value."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property

from solver.formats.project import Project
from solver.model.problem import Problem
from solver.model.tree import Tree
from solver.model.validation import Fault, validate
from solver.settings import Settings


class Origin(Enum):
    """How the tree came to be. OUTDATED means that the problem has changed since."""

    SOLVER = auto()
    HAND = auto()
    FILE = auto()
    OUTDATED = auto()


@dataclass(frozen=True)
class Sketch:
    """`tree` always belongs to `problem`, and `lower_bound` holds for it."""

    problem: Problem = field(default_factory=lambda: Problem(()))
    settings: Settings = field(default_factory=Settings)
    tree: Tree | None = None
    origin: Origin = Origin.HAND
    lower_bound: float | None = None

    @classmethod
    def from_project(cls, project: Project) -> "Sketch":
        sketch = cls(project.problem, project.settings, lower_bound=project.lower_bound)
        return sketch.with_parents(project.parents or {}, Origin.FILE)

    def to_project(self) -> Project:
        return Project(self.problem, self.settings, self.parents or None, self.lower_bound)

    @property
    def parents(self) -> Mapping[str, str]:
        return self.tree.parents if self.tree else {}

    @property
    def outdated(self) -> bool:
        return self.tree is not None and self.origin is Origin.OUTDATED

    @cached_property
    def faults(self) -> tuple[Fault, ...]:
        if self.tree is None or self.origin is Origin.SOLVER:
            return ()
        return tuple(validate(self.problem, self.tree))

    @property
    def breaches(self) -> tuple[Fault, ...]:
        """The faults to mark in red. A terminal that has no link yet is unfinished work, not a breach."""
        return tuple(fault for fault in self.faults if fault.kind != "unconnected")

    @property
    def is_plan(self) -> bool:
        """Whether the tree can be built as it stands."""
        return self.tree is not None and not self.faults

    def with_parents(self, parents: Mapping[str, str], origin: Origin) -> "Sketch":
        return replace(self, tree=_surviving_tree(self.problem, parents), origin=origin)

    def with_problem(self, problem: Problem) -> "Sketch":
        """The sketch after a change that may alter the best tree. What can be kept of the tree is."""
        if problem == self.problem:
            return self
        return Sketch(problem, self.settings, _surviving_tree(problem, self.parents), Origin.OUTDATED)

    def restyled(self, problem: Problem, parents: Mapping[str, str] | None = None) -> "Sketch":
        """The sketch after a change that leaves the tree as good, and the bound as true, as before."""
        return replace(self, problem=problem, tree=_surviving_tree(problem, parents or self.parents))


def _surviving_tree(problem: Problem, parents: Mapping[str, str]) -> Tree | None:
    index, nodes = problem.index, problem.nodes
    kept = {
        node: parent
        for node, parent in parents.items()
        if node in index and parent in index and not nodes[index[node]].is_root
    }
    return Tree(problem, kept) if kept and problem.link_types else None


def path_to_root(parents: Mapping[str, str], node: str) -> list[str]:
    """The node, its parent, and so on to the top."""
    path = [node]
    while path[-1] in parents:
        path.append(parents[path[-1]])
    return path


def hanging_from(parents: Mapping[str, str], node: str) -> list[str]:
    children: dict[str, list[str]] = {}
    for child, parent in parents.items():
        children.setdefault(parent, []).append(child)
    found = list(children.get(node, ()))
    for descendant in found:
        found += children.get(descendant, ())
    return found
