"""Plain spanning trees that ignore capacities and rules."""

from collections.abc import Callable, Iterator

import numpy as np

from solver.model.distance import Floats, Ints
from solver.model.problem import Problem
from solver.model.tree import Tree

Weights = Callable[[Ints, Ints], Floats]


def grow_from_roots(problem: Problem, weights: Weights, *, by_path: bool) -> Iterator[tuple[int, int, float]]:
    """Prim's tree, or with `by_path` Dijkstra's, as (node, parent, weight of the link or path).

    `weights(parents, nodes)` is asked for one row at a time, so memory stays linear.
    """
    is_root = np.array([node.is_root for node in problem.nodes], dtype=bool)
    roots, waiting = np.flatnonzero(is_root), np.flatnonzero(~is_root)
    if not len(roots):
        return
    best, parents = np.full(len(waiting), np.inf), np.full(len(waiting), roots[0])

    def reach_from(parent: int, so_far: float) -> None:
        offers = so_far + weights(np.array([parent]), waiting)
        better = offers < best
        best[better], parents[better] = offers[better], parent

    for root in roots.tolist():
        reach_from(root, 0.0)
    while len(waiting):
        k = int(best.argmin())
        node, weight = int(waiting[k]), float(best[k])
        yield node, int(parents[k]), weight
        for column in (waiting, best, parents):
            column[k] = column[-1]
        waiting, best, parents = waiting[:-1], best[:-1], parents[:-1]
        reach_from(node, weight if by_path else 0.0)


def cheapest_prices(problem: Problem, parents: Ints, nodes: Ints) -> Floats:
    """What links cost with whichever type is cheapest, whatever their load."""
    return np.min([problem.prices(link_type, parents, nodes) for link_type in problem.link_types], axis=0)


def nearness(problem: Problem) -> Weights:
    if any(link_type.costs is not None for link_type in problem.link_types):
        return lambda parents, nodes: cheapest_prices(problem, parents, nodes)
    return problem.lengths


def minimum_spanning_tree(problem: Problem) -> Tree:
    """The shortest tree. Its links may be overloaded."""
    steps = grow_from_roots(problem, nearness(problem), by_path=False)
    return Tree(problem, {problem.ids[node]: problem.ids[parent] for node, parent, _ in steps})


def nearest_roots(problem: Problem) -> tuple[Ints, Floats]:
    """By node: the position of its nearest root, and how far that is."""
    nodes = np.arange(len(problem.nodes))
    nearest, least = np.full(len(nodes), problem.index[problem.roots[0].id]), np.full(len(nodes), np.inf)
    for root in (problem.index[root.id] for root in problem.roots):
        away = nearness(problem)(np.array([root]), nodes)
        nearest[away < least] = root
        least = np.minimum(least, away)
    return nearest, least


def star(problem: Problem) -> Tree:
    """Every terminal on its own link to the nearest root."""
    if not problem.roots:
        return Tree(problem, {})
    nearest, _ = nearest_roots(problem)
    return Tree(
        problem, {node.id: problem.ids[nearest[problem.index[node.id]]] for node in problem.terminals}
    )
