"""The relaxation behind the bound: branches that may visit a terminal more than once (q-arborescences).

Terminals are numbered 0..n-1 and all roots are merged into number n. Each terminal has a weight of at
least 1, a link's *level* is the weight behind it, and its cost is that of the least load of that level.
Every real tree is such a set of branches, so for any multipliers the cheapest set gives a lower bound.
The multipliers are, in order: one per terminal (visit it once), one for the root limit, one per cut.
"""

from typing import NamedTuple

import numpy as np

from solver.search.kernels.jit import Array, inlined, step
from solver.search.kernels.pricing import Network, usable_cost


class Arcs(NamedTuple):
    """For each terminal, a short list of possible parents; the first is the root."""

    terminals: Array  # `node` in the network, `weight`, and `count` of listed parents.
    parents: Array  # [terminal, slot]
    costs: Array  # [terminal, slot, level]
    least_loads: Array  # By level.
    root_limit: float
    root_dominates: bool  # True if no rule speaks against replacing a link by a cheaper one to the root.


class Cuts(NamedTuple):
    """Extended capacity cuts. For a set S and a fraction r = a / b, with up(z) = ceil(z) - z:

    the sum of up(r * level) over links entering S and of up(-r * level) over links leaving S is at least
    up(r * weight of S). It follows by rounding from: levels in - levels out = weight of S.
    """

    rows: Array  # `numerator`, `denominator`, `least` (the right-hand side), `size`, `key`.
    members: Array  # [cut, k]
    contains: Array  # [terminal or root, cut]
    entering: Array  # [level, cut]
    leaving: Array
    count: Array


class Tables(NamedTuple):
    """Working room of the dynamic programme."""

    cells: (
        Array  # [terminal, level]: the best `subtree` under it and best `child` for it, and how they arise.
    )
    reduced: Array  # [terminal, slot, level]
    inside: Array  # [terminal, slot, denominator]: multipliers of the cuts that contain both ends.
    entering: Array  # [terminal, level]: what the cuts pay for a link into the terminal, or out of it.
    leaving: Array
    chosen: Array  # [2, terminal]: the level of its root link, in a solution too light and one too heavy.
    listed: Array


@step
def reduce_arcs(arcs: Arcs, cuts: Cuts, tables: Tables, multipliers: Array) -> None:
    """Takes the cuts' multipliers off the listed links' costs."""
    size, levels = len(arcs.terminals), len(arcs.least_loads)
    for node in range(size):
        for level in range(levels):
            tables.entering[node, level] = tables.leaving[node, level] = 0.0
    for cut in range(cuts.count[0]):
        multiplier, row = multipliers[size + 1 + cut], cuts.rows[cut]
        for k in range(row.size if multiplier else 0):
            node = cuts.members[cut, k]
            for level in range(levels):
                tables.entering[node, level] += multiplier * cuts.entering[level, cut]
                tables.leaving[node, level] += multiplier * cuts.leaving[level, cut]
            for slot in range(1, arcs.terminals[node].count):
                both = cuts.contains[arcs.parents[node, slot], cut]
                tables.inside[node, slot, row.denominator] += multiplier * both
    for node in range(size):
        for slot in range(arcs.terminals[node].count):
            _reduce_arc(arcs, tables, node, slot)


@inlined
def _reduce_arc(arcs: Arcs, tables: Tables, node: int, slot: int) -> None:
    """A link inside a cut was paid for at both ends, 1 in all unless r * level is whole; that is put back."""
    levels, parent = len(arcs.least_loads), arcs.parents[node, slot]
    reduced, inside = tables.reduced[node, slot], tables.inside[node, slot]
    overpaid = 0.0
    for denominator in range(len(inside)):
        overpaid += inside[denominator]
    for level in range(levels):
        paid = tables.entering[node, level] + tables.leaving[parent, level]
        reduced[level] = arcs.costs[node, slot, level] - paid + overpaid
    for denominator in range(2, len(inside) if overpaid else 0):
        level = denominator if inside[denominator] else levels
        while level < levels:
            reduced[level] -= inside[denominator]
            level += denominator
        inside[denominator] = 0.0


@inlined
def arc_cost(network: Network, arcs: Arcs, parent: int, node: int, level: int) -> float:
    """The cost of a link between terminals; infinite if some optimal tree does without it."""
    own = arcs.terminals[node]
    load = max(arcs.least_loads[level], network.sites[own.node].demand)
    cost = usable_cost(network, arcs.terminals[parent].node, own.node, load)
    return np.inf if arcs.root_dominates and cost >= arcs.costs[node, 0, level] else cost


@inlined
def _offer(tables: Tables, parent: int, level: int, cost: float, node: int, slot: int) -> None:
    cell = tables.cells[parent, level]
    if cost < cell.child:
        cell.child, cell.child_node, cell.child_slot = cost, node, slot


@step
def _offer_to_unlisted(network: Network, arcs: Arcs, tables: Tables, node: int, level: int) -> None:
    """Leaves out what `_reduce_arc` puts back, which can only lower the bound."""
    size, count = len(arcs.terminals), arcs.terminals[node].count
    for slot in range(count):
        tables.listed[arcs.parents[node, slot]] = True
    below = tables.cells[node, level].subtree - tables.entering[node, level]
    for parent in range(size):
        if parent != node and not tables.listed[parent]:
            cost = arc_cost(network, arcs, parent, node, level) - tables.leaving[parent, level]
            _offer(tables, parent, level, below + cost, node, -1)
    for slot in range(count):
        tables.listed[arcs.parents[node, slot]] = False


@step
def grow_subtrees(network: Network, arcs: Arcs, tables: Tables, multipliers: Array, every_link: bool) -> None:
    """The cheapest subtree of each level under each terminal: a smaller one, plus one more child."""
    size, cells = len(arcs.terminals), tables.cells
    for level in range(1, len(arcs.least_loads)):
        for node in range(size):
            cell, weight = cells[node, level], arcs.terminals[node].weight
            best, last = -multipliers[node] if level == weight else np.inf, 0
            for added in range(1, level - weight + 1):
                cost = cells[node, level - added].subtree + cells[node, added].child
                if cost < best:
                    best, last = cost, added
            cell.subtree, cell.last_child, cell.child, cell.flow = best, last, np.inf, 0.0
        for node in range(size):
            below = cells[node, level].subtree
            cells[node, level].branch = below + tables.reduced[node, 0, level] + multipliers[size]
            if below == np.inf:
                continue
            for slot in range(1, arcs.terminals[node].count):
                cost = below + tables.reduced[node, slot, level]
                _offer(tables, arcs.parents[node, slot], level, cost, node, slot)
            if every_link:
                _offer_to_unlisted(network, arcs, tables, node, level)


@step
def _best_at_price(tables: Tables, price: float, chosen: Array) -> tuple[float, float]:
    """The cost and weight of the best root links when each unit of weight earns `price`."""
    total_cost, total_weight = 0.0, 0.0
    for node in range(len(chosen)):
        best, best_level = 0.0, 0
        for level in range(1, tables.cells.shape[1]):
            cost = tables.cells[node, level].branch - price * level
            if cost < best:
                best, best_level = cost, level
        chosen[node] = best_level
        total_cost += tables.cells[node, best_level].branch if best_level else 0.0
        total_weight += best_level
    return total_cost, total_weight


@step
def choose_branches(tables: Tables, weight: float, dear: float) -> tuple[float, float]:
    """The cheapest mix of root links, one at most per terminal, that carries the total weight.

    Returns a lower bound on its cost, and the part that the heavier of the two `chosen` solutions has in it.
    """
    light_price, heavy_price = -dear, dear
    light_cost, light_weight = _best_at_price(tables, light_price, tables.chosen[0])
    heavy_cost, heavy_weight = _best_at_price(tables, heavy_price, tables.chosen[1])
    if not light_weight < weight <= heavy_weight:
        side = int(heavy_weight < weight)
        value = (
            heavy_cost + dear * (weight - heavy_weight)
            if side
            else light_cost - dear * (weight - light_weight)
        )
        return value, float(side)
    value = -np.inf
    for _ in range(40):
        price = (heavy_cost - light_cost) / (heavy_weight - light_weight)
        cost, carried = _best_at_price(tables, price, tables.chosen[2])
        value = cost + price * (weight - carried)
        if not light_weight < carried < heavy_weight:
            break
        if carried < weight:
            light_cost, light_weight = cost, carried
        else:
            heavy_cost, heavy_weight = cost, carried
        for node in range(tables.chosen.shape[1]):
            tables.chosen[int(carried >= weight), node] = tables.chosen[2, node]
    return value, (weight - light_weight) / (heavy_weight - light_weight)
