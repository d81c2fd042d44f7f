"""One thread's GRASP: randomised construction, then groups of branches rebuilt by the model."""

import math
from collections import deque
from collections.abc import Generator, Iterator

import numpy as np

from solver.model.distance import Floats, Ints
from solver.search.groups import branch_tops, neighbouring_group
from solver.search.opening import anneal_whole, first_valid_tree
from solver.search.rebuild import best_partition, dive, shared_costs
from solver.search.relaxation import Relaxation
from solver.search.run import Run
from solver.search.start import start_parents
from solver.search.workshop import Workshop, T

# Up to here the LP covers the whole problem; larger ones are improved group by group only.
_LARGEST_LP = int(T("LLP", 220))
# Branches of more terminals than this are left to the annealing.
_LARGEST_COLUMN = T("LC", 32)
_ELITE_TREES = 40


class Team:
    """What the threads share besides the run."""

    def __init__(self, run: Run, start: Ints, iterations: int | None) -> None:
        self.run, self.start = run, start
        self.iterations_done = 0
        self.elite: deque[Ints] = deque(maxlen=_ELITE_TREES)
        self.free = start >= 0  # Terminals that no thread is rebuilding.
        self._iterations_left = iterations or math.inf

    def iterations(self) -> Iterator[None]:
        while True:
            with self.run.lock:
                if not self._iterations_left:
                    return
                self._iterations_left -= 1
            yield
            with self.run.lock:
                self.iterations_done += 1


class Searcher:
    def __init__(self, team: Team, workshop: Workshop) -> None:
        self.team, self.run, self.workshop = team, team.run, workshop
        self.size = len(workshop.terminals)
        self.duals: Floats = np.full(workshop.size, np.nan)
        self.whole: Relaxation | None = None

    def steps(self) -> Iterator[None]:
        """Works in steps of a fraction of a second, until the iterations are used up."""
        run, workshop, parents = self.run, self.workshop, self.team.start
        # A cold pass first, so that a given tree is mended before anything new is tried.
        parents, _ = anneal_whole(run, workshop, parents, 100, 0.05)
        yield
        parents, _ = first_valid_tree(run, workshop, parents, attempts=3)
        yield
        if self.size > _LARGEST_LP:
            parents, _ = anneal_whole(run, workshop, parents, T("LA", 1500), 0.5)
        for _ in self.team.iterations():
            if run.parents is None:
                parents, _ = first_valid_tree(run, workshop, parents)
                yield
            if self.size <= _LARGEST_LP:
                yield from self._iterate(parents if run.parents is None else run.parents)
            elif run.parents is not None:
                yield from self._sweep()

    def _suits_columns(self, parents: Ints, group: Ints) -> bool:
        tops = branch_tops(parents)[group]
        return len(group) <= _LARGEST_LP and bool(np.bincount(tops)[tops].mean() <= _LARGEST_COLUMN)

    def _iterate(self, best: Ints) -> Iterator[None]:
        """Constructs a tree, improves it, and recombines it with the best ones so far."""
        run, workshop = self.run, self.workshop
        if workshop.make_room(self.duals):
            self.whole = None
        run.announce("Building a new tree")
        by_columns = self._suits_columns(best, workshop.terminals)
        if by_columns:
            yield from self._relax_whole(best)
        if self.whole and by_columns and not (self._has_rules() and workshop.random.random() < T("SAP", 0.5)):
            parents, cost = self._complete(dive(self.whole))
        else:
            parents, cost = anneal_whole(run, workshop, best, T("SAM", 8000), T("SAH", 0.8))
        yield
        if cost == math.inf:
            return
        parents = yield from self._descend(parents, int(T("GS", 40)), int(T("GN", 4)))
        self.team.elite.append(parents)
        if self.whole and by_columns:
            self._recombine(self.whole)
            yield
        if run.parents is not None:
            self.team.elite.append((yield from self._descend(run.parents, int(T("BS", 50)), int(T("BN", 2)))))

    def _has_rules(self) -> bool:
        network = self.workshop.network
        return network.no_crossings or bool(network.sites["has_lock"].any())

    def _relax_whole(self, parents: Ints) -> Iterator[None]:
        workshop = self.workshop
        if self.whole:
            self.whole.converge(int(T("R2", 6)), 0.04, 0.03)
        else:
            self.whole = Relaxation(
                workshop, parents, workshop.whole, self._guess(parents, workshop.terminals)
            )
            self.whole.converge(int(T("R", 30)), 0.15, 0.03)
        self.duals = self.whole.duals.copy()
        yield

    def _guess(self, parents: Ints, group: Ints) -> Floats:
        """The last known duals, and shares of the branches' costs where there are none."""
        shares = shared_costs(self.workshop, parents, group)
        self.workshop.store(group)
        return np.where(np.isfinite(self.duals), self.duals, shares)

    def _complete(self, partial: Ints) -> tuple[Ints, float]:
        """Links what a dive left over, and polishes the tree."""
        problem, workshop = self.run.problem, self.workshop
        links = {
            problem.ids[node]: problem.ids[partial[node]]
            for node in workshop.terminals
            if partial[node] < workshop.size
        }
        parents = start_parents(problem, links)
        hot = 0.1 if workshop.load(parents) < math.inf else 0.3
        return anneal_whole(self.run, workshop, parents, 3000 * hot, hot)

    def _descend(self, parents: Ints, limit: int, patience: int) -> Generator[None, None, Ints]:
        """Rebuilds random groups until `patience` of them in a row bring no gain."""
        failures = 0
        while failures < patience:
            group = self._draw_group(parents, limit, parents >= 0)
            rebuilt = self._rebuild(parents, group)
            failures = failures + 1 if rebuilt is None else 0
            if rebuilt is not None:
                parents = rebuilt
                self.run.offer(parents)
            yield
            if len(group) == self.size and failures:
                break
        return parents

    def _draw_group(self, parents: Ints, limit: int, free: Ints) -> Ints:
        workshop = self.workshop
        seed = workshop.random.choice(np.flatnonzero(free))
        # Large branches get room for a few of their kind.
        tops = branch_tops(parents)
        limit = max(limit, int(workshop.random.uniform(1, 3) * (tops == tops[seed]).sum()))
        return neighbouring_group(parents, workshop.whole.area.nearest, seed, limit, free, workshop.random)

    def _rebuild(self, parents: Ints, group: Ints) -> Ints | None:
        """A cheaper tree that differs only in the group, if one is found."""
        workshop = self.workshop
        self.run.announce("Rebuilding a group of branches", group)
        patch, before = workshop.patch(group), workshop.load(parents)
        best, cost = parents, before
        by_columns = self._suits_columns(parents, group)
        if not by_columns or self._has_rules():
            best, cost = workshop.anneal(
                parents, patch, T("GAM", 2000), workshop.random.uniform(0.2, T("GAH", 0.8)), 0.05
            )
        if by_columns:
            relaxation = Relaxation(workshop, best, patch, self._guess(best, group))
            known = np.isfinite(self.duals[group]).all()
            relaxation.converge(int(T("GR", 6)) if known else 15, 0.06 if known else 0.15, T("GF", 0.02))
            if not self.whole:
                self.duals[group] = relaxation.duals[group]
            if len(group) > T("DV", 70):
                best, cost = self._cheaper(best, cost, dive(relaxation))
            workshop.load(best)
            own, to_beat = workshop.store(group), float(workshop.forest.links["cost"][group].sum())
            partition = best_partition(relaxation, to_beat, int(T("GC", 10) * len(group)), T("GE", 0.1), own)
            best, cost = self._cheaper(best, cost, partition)
        return best if cost < before * (1 - 1e-10) else None

    def _cheaper(self, parents: Ints, cost: float, other: Ints | None) -> tuple[Ints, float]:
        if other is None or (other == self.workshop.size).any():
            return parents, cost
        other_cost = self.workshop.load(other)
        return (other, other_cost) if other_cost < cost else (parents, cost)

    def _recombine(self, whole: Relaxation) -> None:
        """Lets the model choose among the branches of all good trees, and the LP's best."""
        run, workshop = self.run, self.workshop
        run.announce("Combining the best trees")
        places = []
        for parents in (run.parents, *self.team.elite.copy()):
            if parents is not None:
                workshop.load(parents)
                places.append(workshop.store(workshop.terminals))
        whole.balance(0.03)
        partition = best_partition(
            whole, run.cost, int(T("WC", 5) * self.size), T("WE", 0.15), np.concatenate(places)
        )
        if partition is not None:
            run.offer(partition)

    def _sweep(self) -> Iterator[None]:
        """Rebuilds groups of the best tree, beside the other threads, until about all of it has had a turn."""
        run, team, done = self.run, self.team, 0
        while done < min(self.size, 1000):
            self.workshop.make_room(self.duals)
            with run.lock:
                parents, free = run.parents, team.free.copy()
                assert parents is not None
                # A tree from elsewhere may have put free and taken terminals into one branch.
                tops = branch_tops(parents)
                free &= ~np.isin(tops, tops[~free])
                free = free if free.any() else parents >= 0
                limit = int(
                    self.workshop.random.choice(eval(__import__("os").environ.get("LG", "(40,60,100)")))
                )
                group = self._draw_group(parents, limit, free)
                team.free[group] = False
            rebuilt = self._rebuild(parents, group)
            with run.lock:
                team.free[group] = True
                if rebuilt is not None:
                    self._merge(rebuilt, group)
            done += len(group)
            yield

    def _merge(self, rebuilt: Ints, group: Ints) -> None:
        """Offers the best tree with the group's new links; the run turns it down if the two clash."""
        assert self.run.parents is not None
        merged = self.run.parents.copy()
        merged[group] = rebuilt[group]
        self.run.offer(merged)
