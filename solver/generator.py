"""Random instances of the paper's classes."""

import math
import random

from solver.errors import InputError
from solver.model.parts import Node
from solver.model.problem import MAX_TERMINALS, Problem

GRID_SIZE = 40
ROOT_POSITIONS = ("centre", "corner", "random")


def generate(terminals: int, root: str = "centre", seed: int = 0) -> Problem:
    """Unit-demand terminals on distinct points of the 40x40 grid, with the paper's link types.

    Where the whole points would not suffice, the grid is divided into halves.
    """
    if not 0 <= terminals <= MAX_TERMINALS:
        raise InputError(f"Cannot generate {terminals} terminals. Ask for 0 to {MAX_TERMINALS}.")
    if root not in ROOT_POSITIONS:
        raise InputError(f"There is no root position {root!r}. Choose from {', '.join(ROOT_POSITIONS)}.")
    chance = random.Random(seed)
    divisions = max(1, math.ceil(math.isqrt(terminals) / GRID_SIZE))
    steps = [step / divisions for step in range(GRID_SIZE * divisions + 1)]
    points = [(x, y) for x in steps for y in steps]
    hub = {"centre": (GRID_SIZE / 2, GRID_SIZE / 2), "corner": (0, 0), "random": chance.choice(points)}[root]
    sites = chance.sample([point for point in points if point != hub], terminals)
    nodes = [Node("0", *hub, demand=0, is_root=True)]
    nodes += [Node(str(number), *site) for number, site in enumerate(sites, start=1)]
    return Problem(tuple(nodes), name=f"{terminals}-{root}-{seed}")
