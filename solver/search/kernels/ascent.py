"""Raises the Lagrangian bound by subgradient steps with momentum."""

from typing import NamedTuple

from solver.search.kernels.cut_prices import Arcs, Cuts, Prices, list_pair, reduce_arcs
from solver.search.kernels.jit import Array, as_bool, inlined, kernel, step, unsigned
from solver.search.kernels.pricing import Network
from solver.search.kernels.relaxed_trees import Tables, choose_branches, find_children, grow_subtrees

_MOMENTUM_BLEND = 0.04
_GRADIENT_PART = 0.2
_SMOOTHING_BLEND = 0.03


class Relaxed(NamedTuple):
    """The relaxation, and the state of the ascent. Vectors run by multiplier."""

    arcs: Arcs
    cuts: Cuts
    prices: Prices
    tables: Tables
    current: Array
    smoothed: Array  # A running mean of `current`, which gives a better bound than any one of them.
    gradient: Array  # By how much the last solution breaks each row.
    momentum: Array
    usage: Array  # [terminal, slot, level]: how often solutions have used each link, for finding cuts.
    pending: Array  # (terminal, slot, level) rows still to be traced.
    children: Array
    total_weight: float
    dear: float  # More than any unit of weight could be worth.


@inlined
def _use_arc(relaxed: Relaxed, node: int, slot: int, level: int, flow: float) -> None:
    cuts, gradient = relaxed.cuts, relaxed.gradient[len(relaxed.arcs.terminals) + 1 :]
    relaxed.usage[node, slot, level] += flow
    relaxed.gradient[node] -= flow
    has_node, has_parent = cuts.contains[node], cuts.contains[relaxed.arcs.neighbours[node, slot]]
    entering, leaving = cuts.entering[level], cuts.leaving[level]
    for cut in range(unsigned(cuts.count[0])):
        enters, leaves = has_node[cut] > has_parent[cut], has_node[cut] < has_parent[cut]
        gradient[cut] -= flow * (enters * entering[cut] + leaves * leaving[cut])


@step
def _trace_branch(network: Network, relaxed: Relaxed, top: int, level: int, slots: int, flow: float) -> None:
    """Takes a branch's links into the gradient. Lists the links it uses that were not listed."""
    arcs, pending = relaxed.arcs, relaxed.pending
    relaxed.gradient[len(arcs.terminals)] += flow
    pending[0, 0], pending[0, 1], pending[0, 2], waiting = top, 0, level, 1
    while waiting:
        waiting -= 1
        node, slot, level = pending[waiting, 0], pending[waiting, 1], pending[waiting, 2]
        _use_arc(relaxed, node, slot, level, flow)
        for k in range(find_children(relaxed.tables, node, level, slot, slots, relaxed.children)):
            child_slot, added = relaxed.children[k, 0], relaxed.children[k, 1]
            if child_slot:
                pending[waiting, 0], pending[waiting, 1] = (
                    arcs.neighbours[node, child_slot],
                    arcs.back[node, child_slot],
                )
            else:
                pending[waiting, 0], pending[waiting, 1] = relaxed.tables.strangers[added, node], 0
                list_pair(network, arcs, node, pending[waiting, 0])
            pending[waiting, 2] = added
            waiting += 1


@kernel
def evaluate(network: Network, relaxed: Relaxed, multipliers: Array, every_link: bool) -> float:
    """The Lagrangian's value. With `every_link` it is a proven bound; without, the gradient is right."""
    arcs, cuts, tables, size = relaxed.arcs, relaxed.cuts, relaxed.tables, len(relaxed.arcs.terminals)
    reduce_arcs(arcs, cuts, relaxed.prices, multipliers)
    slots = grow_subtrees(network, arcs, cuts, relaxed.prices, tables, multipliers, every_link)
    value, heavy_part = choose_branches(tables, relaxed.total_weight, relaxed.dear)
    for k in range(size + 1 + cuts.count[0]):
        relaxed.gradient[k] = (
            1.0 if k < size else cuts.rows[k - size - 1].least if k > size else -arcs.root_limit
        )
        value += multipliers[k] * relaxed.gradient[k]
    for node in range(size):
        light, heavy = tables.chosen[0, node], tables.chosen[1, node]
        if light:
            _trace_branch(network, relaxed, node, light, slots, 1.0 if light == heavy else 1 - heavy_part)
        if heavy and heavy != light:
            _trace_branch(network, relaxed, node, heavy, slots, heavy_part)
    return value


@kernel
def climb(network: Network, relaxed: Relaxed, steps: int, length: float) -> None:
    size = len(relaxed.arcs.terminals)
    for _ in range(steps):
        evaluate(network, relaxed, relaxed.current, as_bool(False))
        for k in range(size + 1 + relaxed.cuts.count[0]):
            relaxed.momentum[k] += _MOMENTUM_BLEND * (relaxed.gradient[k] - relaxed.momentum[k])
            moved = relaxed.current[k] + length * (relaxed.momentum[k] + _GRADIENT_PART * relaxed.gradient[k])
            relaxed.current[k] = moved if k < size else max(0.0, moved)
            relaxed.smoothed[k] += _SMOOTHING_BLEND * (relaxed.current[k] - relaxed.smoothed[k])
