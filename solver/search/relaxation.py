"""The set-partitioning LP of a group, solved by finding new branches against its duals.

The search for branches is heuristic, so the LP's value guides the search but is never a bound.
"""

import numpy as np

from solver.model.distance import Floats, Ints
from solver.models.partitioning import Links
from solver.search.kernels.duals import balance_duals, new_rows
from solver.search.kernels.forest import NONE
from solver.search.kernels.pool import mark_clear, reduce_costs
from solver.search.groups import links_outside, root_room
from solver.search.workshop import Patch, Workshop, T
import time, collections

TM = collections.Counter()


class Relaxation:
    def __init__(self, workshop: Workshop, parents: Ints, patch: Patch, guess: Floats) -> None:
        """`parents` fixes the tree outside the patch. `guess` holds duals to start from, by node."""
        self.workshop, self.parents, self.patch = workshop, parents, patch
        group = patch.group
        self.root_room = root_room(workshop.network, parents, group)
        rooms = {root: room for root, room in self.root_room.items() if room}
        nodes = np.array([*group, *rooms], np.int64)
        self.duals = np.full(workshop.size, -np.inf)
        self.duals[workshop.roots] = 0.0
        self.duals[nodes] = guess[nodes]
        self.duals[[root for root, room in self.root_room.items() if not room]] = -np.inf
        unserved = 3 * workshop.network.missing_cost + patch.scale
        totals = np.array([1] * len(group) + list(rooms.values()))
        self._lp = new_rows(
            nodes, totals, np.where(np.arange(len(nodes)) < len(group), unserved, 0), workshop.size
        )
        self._places = np.zeros(0, np.int64)
        self._seen = 0
        self.core, self.shares = np.zeros(0, np.int64), np.zeros(0)

    @property
    def value(self) -> float:
        """What the duals add up to: a partition costs this plus its reduced costs."""
        return float(self.duals[self._lp.rows["node"]] @ self._lp.rows["total"])

    def links(self, place: int) -> Links:
        pool = self.workshop.pool
        start = pool.branches["start"][place]
        return pool.links[start : start + pool.branches["size"][place]]

    def reduced(self, places: Ints) -> Floats:
        reduced = np.empty(len(places))
        reduce_costs(self.workshop.pool, places, self.duals, reduced)
        return reduced

    def _usable(self) -> Ints:
        """The pool's branches that lie in the group and fit beside the rest of the tree."""
        network, pool = self.workshop.network, self.workshop.pool
        fresh = np.arange(self._seen, pool.used["branches"][0])
        self._seen += len(fresh)
        fresh = fresh[self.reduced(fresh) < np.inf]
        if network.no_crossings:
            clear = np.empty(len(fresh), bool)
            mark_clear(network, pool, fresh, links_outside(self.parents, self.patch.group), clear)
            fresh = fresh[clear]
        self._places = np.concatenate([self._places, fresh])
        return self._places

    def ranked(self, count: int, below: float = np.inf) -> tuple[Ints, Floats]:
        """The group's branches of least reduced cost, and those costs."""
        places = self._usable()
        reduced = self.reduced(places)
        chosen = np.flatnonzero(reduced < below)
        if len(chosen) > count:
            chosen = chosen[np.argpartition(reduced[chosen], count)[:count]]
        return places[chosen], reduced[chosen]

    def balance(self, softness: float) -> None:
        scale = self.patch.scale
        t = time.thread_time()
        self.core, reduced = self.ranked(int(T("CORE", 20)) * len(self.patch.group))
        pull = np.empty(len(reduced))
        balance_duals(
            self._lp,
            self.workshop.pool,
            self.core,
            reduced,
            pull,
            self.duals,
            softness * scale,
            T("RE", 1) * scale,
        )
        self.shares = 1 / (1 + np.exp(np.minimum(reduced / (softness * scale), 50)))
        TM["lp"] += time.thread_time() - t

    def draw(self, count: int, sharpness: float) -> Ints:
        """Random branches, with odds of their share to the power of `sharpness`."""
        if not len(self.core):
            return self.core
        odds = (self.shares / self.shares.max()) ** sharpness
        return self.workshop.random.choice(self.core, count, p=odds / odds.sum())

    def explore(self, slack: float) -> None:
        """One round of the search for branches; those within `slack` scales of a share are stored too."""
        workshop, size = self.workshop, len(self.patch.group)
        count = T("ST", 0.4) * size
        known = self.draw(int(count * T("KN", 0.6)) + 1, T("POW", 0.6))
        origins = np.concatenate([known, np.full(int(count * (1 - T("KN", 0.6))) + 1, NONE)])
        t = time.thread_time()
        workshop.find_columns(
            self.parents, self.patch, self.duals, origins, int(T("EFF", 100)), slack * self.patch.scale
        )
        TM["price"] += time.thread_time() - t

    def converge(self, rounds: int, soft: float, firm: float) -> None:
        for softness in np.geomspace(soft, firm, rounds).tolist():
            if self.workshop.is_over():
                return
            self.balance(softness)
            self.explore(T("SL", 0.5) + 4 * softness)
            if T("V", 0):
                print(
                    round(self.value, 2),
                    round(self.shares @ self.workshop.pool.branches["cost"][self.core], 2),
                    self._seen,
                    dict(TM),
                )
        self.balance(firm)
