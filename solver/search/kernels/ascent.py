"""Raises the Lagrangian bound by the volume algorithm: subgradient steps along an average of past solutions."""

from typing import NamedTuple

import numpy as np

from solver.search.kernels.jit import Array, inlined, kernel, step
from solver.search.kernels.pricing import Network
from solver.search.kernels.relaxed_trees import (
    Arcs,
    Cuts,
    Tables,
    arc_cost,
    choose_branches,
    grow_subtrees,
    reduce_arcs,
)


class Ascent(NamedTuple):
    centre: Array  # The best multipliers so far.
    trial: Array
    gradient: Array  # By multiplier: by how much the last solution breaks its row.
    direction: Array  # The same for the average solution.
    average: Array  # [terminal, slot, level]: the average solution, divided by `state.fading`.
    state: Array


@step
def _list_arc(network: Network, arcs: Arcs, parent: int, node: int) -> None:
    terminal = arcs.terminals[node]
    for slot in range(terminal.count):
        if arcs.parents[node, slot] == parent:
            return
    if terminal.count < arcs.parents.shape[1]:
        arcs.parents[node, terminal.count] = parent
        for level in range(len(arcs.least_loads)):
            arcs.costs[node, terminal.count, level] = arc_cost(network, arcs, parent, node, level)
        terminal.count += 1


@kernel
def list_arcs(network: Network, arcs: Arcs, nearest: Array) -> None:
    for node in range(len(nearest)):
        for parent in nearest[node]:
            if parent != node:
                _list_arc(network, arcs, parent, node)


@inlined
def _use_arc(arcs: Arcs, cuts: Cuts, ascent: Ascent, node: int, slot: int, level: int, flow: float) -> None:
    state, gradient = ascent.state[0], ascent.gradient[len(arcs.terminals) + 1 :]
    ascent.average[node, slot, level] += flow * state.blend / state.fading
    ascent.gradient[node] -= flow
    has_node, has_parent = cuts.contains[node], cuts.contains[arcs.parents[node, slot]]
    entering, leaving = cuts.entering[level], cuts.leaving[level]
    for cut in range(np.uint64(cuts.count[0])):
        enters, leaves = has_node[cut] > has_parent[cut], has_node[cut] < has_parent[cut]
        gradient[cut] -= flow * (enters * entering[cut] + leaves * leaving[cut])


@step
def _trace(
    network: Network, arcs: Arcs, cuts: Cuts, tables: Tables, ascent: Ascent, heavy_part: float
) -> None:
    """Follows the chosen branches down, for the gradient and the average. Lists links that were missing."""
    size, cells = len(arcs.terminals), tables.cells
    for node in range(size):
        ascent.gradient[node] = 1.0
    ascent.gradient[size] = -arcs.root_limit
    for cut in range(cuts.count[0]):
        ascent.gradient[size + 1 + cut] = cuts.rows[cut].least
    for side in range(2):
        flow = heavy_part if side else 1 - heavy_part
        for node in range(size):
            level = tables.chosen[side, node]
            if level:
                cells[node, level].flow += flow
                ascent.gradient[size] += flow
                _use_arc(arcs, cuts, ascent, node, 0, level, flow)
    for level in range(len(arcs.least_loads) - 1, 0, -1):
        for node in range(size):
            cell = cells[node, level]
            flow, added = cell.flow, cell.last_child
            if flow and added:
                child = cells[node, added]
                cells[node, level - added].flow += flow
                cells[child.child_node, added].flow += flow
                if child.child_slot < 0:
                    _list_arc(network, arcs, node, child.child_node)
                else:
                    _use_arc(arcs, cuts, ascent, child.child_node, child.child_slot, added, flow)


@kernel
def evaluate(
    network: Network,
    arcs: Arcs,
    cuts: Cuts,
    tables: Tables,
    ascent: Ascent,
    multipliers: Array,
    every_link: bool,
) -> float:
    """The Lagrangian's value. It is a proven bound only with `every_link`."""
    size, state = len(arcs.terminals), ascent.state[0]
    reduce_arcs(arcs, cuts, tables, multipliers)
    grow_subtrees(network, arcs, tables, multipliers, every_link)
    value, heavy_part = choose_branches(tables, state.total_weight, state.dear)
    _trace(network, arcs, cuts, tables, ascent, heavy_part)
    for node in range(size):
        value += multipliers[node]
    for cut in range(cuts.count[0]):
        value += multipliers[size + 1 + cut] * cuts.rows[cut].least
    return value - multipliers[size] * arcs.root_limit


@kernel
def climb(
    network: Network,
    arcs: Arcs,
    cuts: Cuts,
    tables: Tables,
    ascent: Ascent,
    steps: int,
    blend: float,
    length: float,
) -> None:
    """Subgradient steps with momentum. Each solution gets the part `blend` of the averages."""
    size, state = len(arcs.terminals), ascent.state[0]
    for _ in range(steps):
        state.blend, state.fading = blend, state.fading * (1 - blend)
        evaluate(network, arcs, cuts, tables, ascent, ascent.trial, np.bool_(False))
        for k in range(size + 1 + cuts.count[0]):
            ascent.direction[k] += state.grow * (ascent.gradient[k] - ascent.direction[k])
            moved = ascent.trial[k] + length * (1.0 if k < size else state.grow2) * (
                ascent.direction[k] + state.shrink * ascent.gradient[k]
            )
            ascent.trial[k] = moved if k < size else max(0.0, moved)
            ascent.centre[k] += state.boldness * (ascent.trial[k] - ascent.centre[k])
    state.blend = 0.0
