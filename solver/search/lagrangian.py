"""The strong lower bound: q-arborescences under extended capacity cuts, by Lagrangian ascent."""

import numpy as np

from solver.model.distance import Floats
from solver.search.cuts import new_cuts, renew_cuts
from solver.search.kernels.ascent import Ascent, climb, evaluate, list_arcs
from solver.search.kernels.jit import records
from solver.search.kernels.relaxed_trees import Arcs, Tables
from solver.search.levels import Levels
from solver.search.network import link_costs
from solver.search.workshop import Workshop, T

_FIRST_PARENTS = int(T("FP", 8))
_MOST_PARENTS = 32
_STEPS_PER_ROUND = int(T("SR", 100))
_ROUNDING_MARGIN = 1e-10


class Lagrangian:
    def __init__(self, workshop: Workshop, levels: Levels, guess: Floats) -> None:
        """`guess` holds first multipliers, by node."""
        self._workshop = workshop
        arcs = _new_arcs(workshop, levels)
        size, count = len(arcs.terminals), len(levels.least_loads)
        cuts = new_cuts(size, count)
        real = dict.fromkeys(
            ("value", "boldness", "blend", "fading", "total_weight", "dear", "grow", "grow2", "shrink"),
            np.float64,
        )
        state = records(1, **real)
        state["boldness"], state["fading"], state["total_weight"] = T("AV", 0.03), 1.0, levels.weights.sum()
        state["grow"], state["grow2"], state["shrink"] = T("MO", 0.1), T("CS", 0.3), T("NE", 0)
        state["dear"] = 10 * workshop.network.missing_cost
        centre, trial, gradient, direction = np.zeros((4, size + 1 + len(cuts.rows)))
        centre[:size] = guess[workshop.terminals]
        self._ascent = Ascent(centre, trial, gradient, direction, np.zeros(arcs.costs.shape), state)
        self._parts = (workshop.network, arcs, cuts, _new_tables(arcs), self._ascent)
        self.rounds = 0
        self._recentre(blend=1.0)
        trial[:] = centre

    def _recentre(self, blend: float = 0.0) -> None:
        state = self._ascent.state
        state["blend"] = blend
        state["value"] = evaluate(*self._parts, self._ascent.centre, False)
        state["blend"] = 0.0

    def renew_cuts(self) -> None:
        _, arcs, cuts, _, ascent = self._parts
        renew_cuts(arcs, cuts, ascent, self._workshop.random)

    def improve(self, cost: float) -> float:
        """One round of steps towards the cost of the best tree. Returns a proven bound."""
        _, arcs, cuts, _, ascent = self._parts
        state = ascent.state
        if self.rounds >= T("W", 3):
            self.renew_cuts()
        self.rounds += 1
        blend = T("B0", 0.015)
        per_call = max(1, min(_STEPS_PER_ROUND, 4_000_000 // arcs.costs.size))
        for _ in range(_STEPS_PER_ROUND // per_call):
            if self._workshop.is_over():
                break
            value = float(state["value"][0])
            target = cost if cost < np.inf else value + 0.05 * abs(value) + self._workshop.whole.scale
            climb(
                *self._parts,
                per_call,
                blend,
                self._workshop.whole.scale * T("E0", 0.03) / (1 + T("ED", 0.3) * self.rounds) ** T("EP", 1),
            )
        ascent.average[:] *= state["fading"]
        state["fading"] = 1.0
        for _ in range(3):
            listed = arcs.terminals["count"].sum()
            bound = evaluate(*self._parts, ascent.centre, True)
            if listed == arcs.terminals["count"].sum() or self._workshop.is_over():
                break
        self._recentre()
        return bound - _ROUNDING_MARGIN * float(np.abs(ascent.centre).sum())


def _new_arcs(workshop: Workshop, levels: Levels) -> Arcs:
    network, nodes, size = workshop.network, workshop.terminals, len(workshop.terminals)
    terminals = records(size, node=np.int64, weight=np.int64, count=np.int64)
    terminals["node"], terminals["weight"], terminals["count"] = nodes, levels.weights, 1
    costs = np.full((size, min(size, _MOST_PARENTS), len(levels.least_loads)), np.inf)
    for root in workshop.roots:
        costs[:, 0] = np.minimum(
            costs[:, 0], link_costs(network, np.full(size, root), nodes, levels.least_loads)
        )
    root_limit = min(size, int(network.sites["max_children"][workshop.roots].sum()))
    parents = np.full(costs.shape[:2], size)
    arcs = Arcs(terminals, parents, costs, levels.least_loads, float(root_limit), bool(T("DOM", 0)))
    list_arcs(network, arcs, np.searchsorted(nodes, workshop.whole.area.nearest[nodes, :_FIRST_PARENTS]))
    return arcs


def _new_tables(arcs: Arcs) -> Tables:
    size, slots, levels = arcs.costs.shape
    cells = records(
        size * levels,
        **dict.fromkeys(("subtree", "child", "branch", "flow"), np.float64),
        **dict.fromkeys(("last_child", "child_node", "child_slot"), np.int64),
    ).reshape(size, levels)
    entering, leaving = np.zeros((2, size + 1, levels))
    inside = np.zeros((size, slots, 2 * levels))
    chosen = np.zeros((3, size), np.int64)
    return Tables(
        cells, np.zeros(arcs.costs.shape), inside, entering, leaving, chosen, np.zeros(size + 1, bool)
    )
