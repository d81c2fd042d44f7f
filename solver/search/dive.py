"""The GRASP's construction: a randomised dive on the LP."""

from solver.model.distance import Ints
from solver.search.relaxation import WARM, Relaxation

_SHARE_FIXED_PER_STEP = 0.15
# Dear branches go first: fixing small ones first leaves too few terminals together to fill a large link.
_COST_POWER = 8


def dive(relaxation: Relaxation, to_beat: float, rounds: int) -> Ints | None:
    """Fixes random branches that the LP favours, re-solving it on the rest. Terminals left over stay outside.

    Each step searches for branches for `rounds` rounds. None as soon as the LP sees no way to
    link the group for less than `to_beat`.
    """
    workshop, group = relaxation.workshop, relaxation.patch.group
    parents = relaxation.parents.copy()
    parents[group] = workshop.size
    greed = workshop.random.uniform(1.5, 3.5)
    while len(relaxation.core) and not workshop.is_over():
        if relaxation.value > to_beat:
            return None
        # Two branches drawn together could cross, or take the last free link at a root.
        singly = relaxation.root_room or workshop.network.no_crossings
        goal = len(group) if singly else (1 - _SHARE_FIXED_PER_STEP) * len(group)
        for place in relaxation.draw(20, greed, _COST_POWER).tolist():
            links = relaxation.links(place)
            if (parents[links[:, 0]] == workshop.size).all():
                parents[links[:, 0]] = links[:, 1]
                group = group[parents[group] == workshop.size]
                to_beat -= workshop.pool.branches["cost"][place]
            if len(group) <= goal:
                break
        if not len(group):
            break
        relaxation = Relaxation(workshop, parents, workshop.patch(group), relaxation.duals)
        relaxation.converge(rounds, WARM)
    return parents
