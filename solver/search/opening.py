"""Quick annealing for the first good trees of a run."""

import math

from solver.model.distance import Ints
from solver.search.run import Run
from solver.search.workshop import Workshop

_SECONDS_BETWEEN_OFFERS_PER_NODE = 4e-5


def anneal_whole(
    run: Run, workshop: Workshop, parents: Ints, moves_per_node: float, hot: float
) -> tuple[Ints, float]:
    """Anneals the whole tree, and offers what it finds on the way as often as that stays cheap."""
    last_offer = -math.inf

    def offer(better: Ints) -> None:
        nonlocal last_offer
        if run.seconds - last_offer > _SECONDS_BETWEEN_OFFERS_PER_NODE * max(500, len(better)):
            run.offer(better)
            last_offer = run.seconds

    parents, cost = workshop.anneal(parents, workshop.whole, moves_per_node, hot, offer)
    if cost < run.cost:
        run.offer(parents)
    return parents, cost


def first_valid_tree(run: Run, workshop: Workshop, parents: Ints, attempts: int = 6) -> tuple[Ints, float]:
    """Anneals ever longer until a tree keeps every rule. The cost is infinite if none does."""
    cost = math.inf
    for attempt in range(attempts):
        parents, cost = anneal_whole(run, workshop, parents, 300 * 2**attempt, 0.6 * (1 + attempt))
        if cost < math.inf or run.is_over():
            break
    return parents, cost
