"""Builds trees from the pool: a randomised dive on the LP, and the rebuilding of a group by the model."""

import math

import numpy as np

from solver.model.distance import Floats, Ints
from solver.models.partitioning import Links, PartitionModel
from solver.search.network import crossing_table
from solver.search.relaxation import Relaxation, TM
from solver.search.workshop import Patch, Workshop, T
import time


def shared_costs(workshop: Workshop, parents: Ints, group: Ints) -> Floats:
    """First duals, by node: each branch's cost, shared among its terminals by demand."""
    from solver.search.groups import branch_tops

    workshop.load(parents)
    tops = branch_tops(parents)[group]
    weights = workshop.network.sites["demand"][group] + 0.2 * workshop.mean_demand
    costs = np.bincount(tops, workshop.forest.links["cost"][group])
    duals = np.zeros(workshop.size)
    duals[group] = costs[tops] * weights / np.bincount(tops, weights)[tops]
    return duals


def dive(relaxation: Relaxation) -> Ints:
    """Fixes random branches that the LP favours, one after another. Terminals left over stay outside."""
    workshop, group = relaxation.workshop, relaxation.patch.group
    parents = relaxation.parents.copy()
    parents[group] = workshop.size
    while len(relaxation.core) and not workshop.is_over():
        goal = T("DF", 0.85) * len(group)
        for place in relaxation.draw(20, T("DP", 2)).tolist():
            links = relaxation.links(place)
            if (parents[links[:, 0]] == workshop.size).all():
                parents[links[:, 0]] = links[:, 1]
                group = group[parents[group] == workshop.size]
            if len(group) <= goal or relaxation.root_room or workshop.network.no_crossings:
                break
        if not len(group):
            break
        relaxation = Relaxation(workshop, parents, workshop.patch(group), relaxation.duals)
        relaxation.converge(int(T("DR", 4)), 0.06, 0.03)
    return parents


def best_partition(
    relaxation: Relaxation, to_beat: float, columns: int, effort: float, also: Ints
) -> Ints | None:
    """The tree with the group rebuilt for less than `to_beat`, if the model finds a way.

    The model chooses among the `columns` branches of least reduced cost, and those `also` given.
    """
    workshop, duals = relaxation.workshop, relaxation.duals
    places, reduced = relaxation.ranked(columns)
    if not len(places):
        return None
    # The smoothed duals leave some reduced costs below zero; lowering every dual a little lifts them.
    group = relaxation.patch.group
    sizes = workshop.pool.branches["size"]
    places = np.union1d(places, also)
    reduced = relaxation.reduced(places)
    lift = max(0.0, float(np.max(-reduced / sizes[places])))
    reduced = reduced + lift * sizes[places]
    root_rows = {root: (room, -duals[root]) for root, room in relaxation.root_room.items() if room}
    gap = to_beat - (relaxation.value - lift * len(group))
    places, reduced = places[reduced < gap], reduced[reduced < gap]
    branches = [relaxation.links(place) for place in places.tolist()]
    if gap <= 1e-9 * to_beat or not branches or len(np.unique(np.concatenate(branches)[:, 0])) < len(group):
        return None
    t = time.thread_time()
    model = PartitionModel(branches, reduced, gap, root_rows)
    TM["build"] += time.thread_time() - t
    while effort > 0 and not workshop.is_over():
        t = time.thread_time()
        chosen, spent = model.solve(effort, workshop.is_over)
        TM["sat"] += time.thread_time() - t
        TM["sats"] += 1
        if chosen is None:
            return None
        links = np.concatenate([branches[k] for k in chosen])
        if not (workshop.network.no_crossings and _bar_crossings(workshop, model, branches, links)):
            parents = relaxation.parents.copy()
            parents[links[:, 0]] = links[:, 1]
            return parents
        effort -= spent + 0.005
    return None


def _bar_crossings(workshop: Workshop, model: PartitionModel, branches: list[Links], chosen: Links) -> bool:
    """Bars each chosen link that is crossed from meeting whatever crosses it. False if none is crossed."""
    crossed = chosen[crossing_table(workshop.network, chosen, chosen).any(axis=1)]
    links = np.concatenate(branches)
    owners = np.repeat(np.arange(len(branches)), [len(branch) for branch in branches])
    for link, crossers in zip(crossed, crossing_table(workshop.network, crossed, links), strict=True):
        users = owners[(links == link).all(axis=1) | (links == link[::-1]).all(axis=1)]
        # A node has one link towards the root, so all the links from it that cross exclude one another.
        for node in np.unique(links[crossers, 0]).tolist():
            model.allow_one_of(np.union1d(users, owners[crossers & (links[:, 0] == node)]))
    return len(crossed) > 0
