"""The bill of materials of a tree."""

from dataclasses import dataclass

from solver.model.parts import LinkType
from solver.model.tree import Tree


@dataclass(frozen=True)
class BillLine:
    """All links of one type. `utilisation` is their mean load over capacity."""

    link_type: LinkType
    built: bool
    count: int
    length: float
    cost: float
    utilisation: float


def bill_of_materials(tree: Tree) -> list[BillLine]:
    """A line per type in use. Links that are already built get lines of their own, last."""
    links, lines = tree.arrays, []
    for built in (False, True):
        for position, link_type in enumerate(tree.problem.all_types):
            chosen = (links.type_index == position) & (links.built == built)
            if chosen.any():
                length, cost = float(links.length[chosen].sum()), float(links.cost[chosen].sum())
                utilisation = float(links.load[chosen].mean()) / link_type.capacity
                lines.append(BillLine(link_type, built, int(chosen.sum()), length, cost, utilisation))
    return lines
