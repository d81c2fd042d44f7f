"""Proves lower bounds, cheap ones first. Each function is a generator that works in short steps."""

import math
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from solver.model.distance import Floats, Ints
from solver.model.spanning import grow_from_roots
from solver.search.kernels.pricing import BUILT, Network
from solver.search.lagrangian import Lagrangian
from solver.search.levels import sort_into_levels
from solver.search.network import largest_load, link_costs, loads_are_exact
from solver.search.relaxation import shared_costs
from solver.search.run import Run
from solver.search.start import start_parents
from solver.search.workshop import Workshop

_ROWS_PER_STEP = 200
_MOST_LEVELS = 120
# Terminals times levels squared, the work of one step: what is aimed for, and the most that is any use.
_STEP_WORK = (500_000, 2_500_000)
# Terminals squared times levels: the work of one pass over every link.
_LARGEST_RELAXATION = 50_000_000
_SMALL_ENOUGH_TO_PROVE = 22
_ROUNDS_BEFORE_PROOF = 8
_PROOF_EFFORT = 1.0
_PATIENCE_ROUNDS = 6


def spanning_bounds(run: Run, network: Network) -> Iterator[None]:
    """No tree is cheaper than the minimum spanning tree, and no demand travels less than a shortest path."""
    problem, zero = run.problem, np.zeros(1, np.int64)

    def either_way(parents: Ints, nodes: Ints) -> Floats:
        ends = np.broadcast_arrays(parents, nodes)
        costs = link_costs(network, ends[0], ends[1], zero)[:, 0]
        if problem.matrices and not network.sites["is_root"][parents].all():
            return np.minimum(costs, link_costs(network, ends[1], ends[0], zero)[:, 0])
        return costs

    links = []
    for link in grow_from_roots(problem, either_way, by_path=False):
        links.append(link)
        if len(links) % _ROWS_PER_STEP == 0:
            yield
    run.offer(start_parents(problem, {problem.ids[node]: problem.ids[parent] for node, parent, _ in links}))
    run.prove(math.fsum(cost for _, _, cost in links))
    if (
        (network.pairs["rule"] == BUILT).any()
        or any(kind.costs for kind in problem.link_types)
        or run.is_over()
    ):
        return
    nodes, parents = np.array([link[:2] for link in links]).T
    # A free type makes all links cost the same, and the tree above need not be the shortest.
    shortest = np.minimum(problem.lengths(parents, nodes), problem.lengths(nodes, parents)).sum()
    shortest *= all(kind.price > 0 for kind in problem.link_types)
    transport = 0.0
    for count, (node, _, length) in enumerate(
        grow_from_roots(problem, problem.lengths, by_path=True), start=1
    ):
        transport += problem.nodes[node].demand * length
        if count % _ROWS_PER_STEP == 0:
            yield
    fixed = len(links) * min(kind.fixed_cost for kind in problem.link_types)
    lines = _lines_under_prices([(kind.capacity, kind.price) for kind in problem.link_types])
    run.prove((fixed + max(base * shortest + slope * transport for base, slope in lines)) * (1 - 1e-12))


def _lines_under_prices(types: list[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """Lines base + slope * load that no type's price lies under, with base and slope at least zero."""
    steepest = min(price / capacity for capacity, price in types)
    slopes = [(p - q) / (c - d) for (c, p), (d, q) in combinations(types, 2) if c != d]
    for slope in (steepest, *(slope for slope in slopes if 0 < slope < steepest)):
        yield max(0.0, min(price - slope * capacity for capacity, price in types)), slope


def relaxed_bounds(run: Run, workshop: Workshop, start: Ints) -> Iterator[None]:
    """Raises the Lagrangian bound until it levels off."""
    network, size = workshop.network, len(workshop.terminals)
    demands = network.sites["demand"][workshop.terminals]
    demands = np.maximum(0, demands - (not loads_are_exact(run.problem)))
    levels = None
    for work in _STEP_WORK:
        most = min(_MOST_LEVELS, math.isqrt(work // size), _LARGEST_RELAXATION // size**2)
        levels = levels or sort_into_levels(demands, largest_load(network), most)
    if not levels or len(levels.least_loads) < 2:
        return
    guess = shared_costs(workshop, start if run.parents is None else run.parents, workshop.terminals)
    lagrangian = Lagrangian(workshop, levels, guess)
    whole = _costs_are_whole(network)
    history = [-math.inf] * _PATIENCE_ROUNDS
    while True:
        bound = max(lagrangian.improve(), history[-1])
        run.prove(math.ceil(bound) if whole else bound)
        history.append(bound)
        if bound - history[-_PATIENCE_ROUNDS - 1] <= 2e-4 * abs(bound) or len(history) > 400:
            return
        yield


def _costs_are_whole(network: Network) -> bool:
    figures = (network.types["price"], network.types["fixed"], *network.tables)
    return len(network.tables) > 0 and all((np.floor(array) == array).all() for array in figures)


def prove_bounds(run: Run, workshop: Workshop, start: Ints) -> Iterator[None]:
    yield from spanning_bounds(run, workshop.network)
    yield
    relaxed = relaxed_bounds(run, workshop, start)
    yield from islice(relaxed, _ROUNDS_BEFORE_PROOF)
    if len(workshop.terminals) <= _SMALL_ENOUGH_TO_PROVE and not run.is_over():
        # Imported on first need, as OR-Tools takes a tenth of a second to load.
        from solver.models.capacity import Limits, rebuild_exactly

        limits = Limits(run.is_over, _PROOF_EFFORT, reproducible=True)
        hint = start if run.parents is None else run.parents
        rebuild_exactly(workshop.network, hint, workshop.terminals, limits, run.offer, run.prove)
    yield from relaxed
