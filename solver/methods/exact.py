"""The exact method: the capacity-based model of the whole problem, hinted by a quick annealing."""

import numpy as np

from solver.model.distance import Ints
from solver.models.capacity import Limits, rebuild_exactly
from solver.search.bounds import prove_spanning_bounds
from solver.search.kernels.pricing import Network
from solver.search.opening import first_valid_tree
from solver.search.run import Run
from solver.search.workshop import Workshop
from solver.settings import Settings


def search(run: Run, network: Network, start: Ints, settings: Settings) -> None:
    run.announce("Building a first tree")
    workshop = Workshop(network, np.random.SeedSequence(settings.seed), run.is_over)
    hint, _ = first_valid_tree(run, workshop, start, attempts=4)
    prove_spanning_bounds(run, network)
    if run.is_over():
        return
    run.announce("Solving the exact model")
    limits = Limits(run.is_over, threads=settings.threads or 1, seed=settings.seed)
    hint = hint if run.parents is None else run.parents
    rebuild_exactly(network, hint, workshop.terminals, limits, run.offer, run.prove)
