"""Calls every kernel once, which compiles it or loads it from the cache."""

import numpy as np

from solver.model.parts import LinkType, Node, Rules
from solver.model.problem import Problem
from solver.search.bounds import prove_spanning_bounds
from solver.search.kernels.pool import keep_only
from solver.search.lagrangian import Lagrangian
from solver.search.levels import Levels
from solver.search.network import build_network, crossing_table
from solver.search.relaxation import Relaxation
from solver.search.run import Run
from solver.search.start import start_parents
from solver.search.workshop import Workshop


def warm_up(part: str) -> None:
    nodes = (Node("0", 0, 0, is_root=True), Node("1", 4, 0), Node("2", 4, 1))
    problem = Problem(nodes, (LinkType(2, 1),), Rules(no_crossings=True))
    workshop = Workshop(build_network(problem), np.random.SeedSequence(0), lambda: False)
    parents, duals = start_parents(problem, {}), np.ones(len(nodes))
    # Two parts of like size, so that two cores can compile them.
    if part == "search":
        workshop.anneal(parents, workshop.whole, 1, 1.0)
        workshop.find_columns(parents, workshop.whole, duals, np.zeros(1, np.int64), 0.0)
    else:
        Relaxation(workshop, parents, workshop.whole, duals).balance(1)
        crossing_table(workshop.network, np.zeros((1, 2), np.int64), np.zeros((1, 2), np.int64))
        prove_spanning_bounds(Run(problem), workshop.network)
        keep_only(workshop.pool, np.zeros(0, np.int64))
        lagrangian = Lagrangian(workshop, Levels(np.ones(2, np.int64), np.arange(3)), duals)
        lagrangian.improve()
        lagrangian.renew_cuts()
