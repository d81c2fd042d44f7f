"""One thread's tools: a forest to anneal, a pool of branches, and a source of chance."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.model.distance import Floats, Ints
from solver.search.kernels.annealing import Area, anneal
from solver.search.kernels.columns import find_columns
from solver.search.kernels.forest import NONE, new_forest, set_parents
from solver.search.kernels.pool import keep_only, new_pool, reduce_costs, store_branches
from solver.search.kernels.pricing import Network
from solver.search.network import nearest_parents
import os

T = lambda k, d: float(os.environ.get(k, d))

_NEIGHBOURS = int(T("NB", 14))
_NEAR_ROOTS = 4
# Kernel calls are kept to some hundredths of a second, so that a stop is noticed.
_MOVES_TIMES_NODES_PER_CALL = 20_000_000
# The share of moves that may end in an overloaded tree, or in one that breaks a rule.
_INVALID_SHARE = T("INV", 0.6)


@dataclass(frozen=True)
class Patch:
    """A group of terminals made ready for search. `scale`, a typical near link's cost, sets temperatures."""

    area: Area
    scale: float

    @property
    def group(self) -> Ints:
        return self.area.group


class Workshop:
    def __init__(
        self,
        network: Network,
        seed: np.random.SeedSequence,
        is_over: Callable[[], bool],
        whole: Patch | None = None,
    ) -> None:
        self.network = network
        self.is_over = is_over
        self.random = np.random.default_rng(seed)
        self.forest = new_forest(network, int(self.random.integers(2**63)))
        self.pool = new_pool(2**18, 2**22)
        self.size = len(network.sites) - 1
        is_root = network.sites["is_root"][:-1]
        self.roots, self.terminals = np.flatnonzero(is_root), np.flatnonzero(~is_root)
        self._near_roots, root_costs = nearest_parents(
            network, self.terminals, self.roots, min(_NEAR_ROOTS, len(self.roots))
        )
        self._root_costs = root_costs[:, 0]
        self.mean_demand = max(1.0, float(network.sites["demand"][self.terminals].mean()))
        self.whole = whole or self.patch(self.terminals)

    def patch(self, group: Ints) -> Patch:
        width = max(1, min(_NEIGHBOURS, len(group) - 1))
        nearest, costs = nearest_parents(self.network, group, group, width)
        fixed = self.network.types["fixed"].min()
        # Sites may coincide, so look further out until links cost something.
        for near in (costs[group, :4], costs[group], self._root_costs[group]):
            varying = near[near < self.network.missing_cost] - fixed
            if (scale := float(np.maximum(varying, 0).sum()) / max(1, len(varying))) > 0:
                break
        scale = (
            max(scale, 0.02 * float(np.ptp(self.network.types["fixed"]))) or self.network.missing_cost or 1.0
        )
        return Patch(Area(np.array(group, np.int64), nearest, self._near_roots), scale)

    def load(self, parents: Ints) -> float:
        """Sets the forest to a tree, and returns its cost: infinite if it is not valid."""
        set_parents(self.network, self.forest, parents)
        tally = self.forest.tally[0]
        return math.inf if tally["overloads"] or tally["breaches"] else float(tally["cost"])

    def store(self, group: Ints) -> Ints:
        """Puts the valid branches of the forest's group into the pool, and returns their places."""
        places = np.empty(len(group), np.int64)
        store_branches(self.network, self.forest, self.pool, group, places)
        return places[places != NONE]

    def make_room(self, duals: Floats) -> bool:
        """Keeps only the best quarter of a pool that is filling up. True if branches changed their places."""
        used = self.pool.used[0]
        if used["branches"] < 0.7 * len(self.pool.branches) and used["links"] < 0.7 * len(self.pool.links):
            return False
        reduced = np.empty(used["branches"])
        reduce_costs(self.pool, np.arange(len(reduced)), np.where(np.isfinite(duals), duals, 0.0), reduced)
        keep_only(self.pool, np.sort(np.argsort(reduced, kind="stable")[: len(reduced) // 4]))
        return True

    def anneal(
        self,
        parents: Ints,
        patch: Patch,
        moves_per_node: float,
        hot: float,
        cold: float,
        on_better: Callable[[Ints], object] | None = None,
    ) -> tuple[Ints, float]:
        """The best valid tree met, or else the last tree and an infinite cost. Temperatures are in scales."""
        best, cost = parents.copy(), self.load(parents)
        moves = moves_per_node * len(patch.group)
        per_call = int(
            max(50, min(moves / 100, _MOVES_TIMES_NODES_PER_CALL / self.size, 30 * len(patch.group)))
        )
        tally = self.forest.tally[0]
        excess_weight = breach_weight = 2 * patch.scale
        least, most = 0.05 * patch.scale, 10 * (self.network.missing_cost + patch.scale)
        for temperature in (patch.scale * np.geomspace(hot, cold, max(2, int(moves / per_call)))).tolist():
            if self.is_over():
                break
            tally["excess_weight"], tally["breach_weight"] = excess_weight / self.mean_demand, breach_weight
            before = cost
            cost, overloaded, breached = anneal(
                self.network, self.forest, patch.area, per_call, temperature, best, cost
            )
            self.store(patch.group)
            excess_weight = min(max(_adapt(excess_weight, overloaded / per_call), least), most)
            breach_weight = min(max(_adapt(breach_weight, breached / per_call), least), most)
            if on_better and cost < before:
                on_better(best)
        return (best if cost < math.inf else self.forest.links["parent"][:-1].copy()), cost

    def find_columns(
        self, parents: Ints, patch: Patch, duals: Floats, starts: Ints, effort: int, slack: float
    ) -> None:
        """Adds branches of the patch that are cheap against the duals to the pool. The rest of the tree stays."""
        self.forest.links["dual"][:-1] = np.where(np.isfinite(duals), duals, 0.0)
        emptied = parents.copy()
        emptied[patch.group] = self.size
        self.load(emptied)
        tally = self.forest.tally[0]
        tally["excess_weight"] = T("PEW", 1000) * patch.scale / self.mean_demand
        tally["breach_weight"] = T("PBW", 1000) * patch.scale
        members = np.zeros(self.size + 1, np.int64)
        hot, cold = T("PH", 0.2) * patch.scale, T("PC", 0.04) * patch.scale
        for some in np.array_split(starts, len(starts) // 16 + 1):
            if not self.is_over():
                find_columns(
                    self.network, self.forest, patch.area, self.pool, some, effort, hot, cold, slack, members
                )


def _adapt(weight: float, invalid_share: float) -> float:
    return weight * (1 + 0.3 * (invalid_share - _INVALID_SHARE))
