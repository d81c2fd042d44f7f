"""Branches of a tree, and groups of them to rebuild."""

import numpy as np
from numpy.typing import NDArray

from solver.model.distance import Ints
from solver.model.tree import NO_PARENT
from solver.search.kernels.pricing import Network

_TIES_PER_TERMINAL = 8


def branch_tops(parents: Ints) -> Ints:
    """By node: the terminal at which its branch leaves the root. A root is its own."""
    is_top = (parents == NO_PARENT) | (parents[parents] == NO_PARENT)
    tops = np.where(is_top, np.arange(len(parents)), parents)
    while not is_top[tops].all():
        tops = tops[tops]
    return tops


def neighbouring_group(
    parents: Ints, nearest: Ints, seed: int, limit: int, free: NDArray[np.bool_], random: np.random.Generator
) -> Ints:
    """The seed's branch and others near it, with about `limit` terminals, all of them `free`.

    The more near pairs of terminals a branch shares with the group, the likelier it is to join.
    """
    tops = branch_tops(parents)
    inside = tops == tops[seed]
    for joined in range(len(parents)):
        open_nodes = free & ~inside
        if not open_nodes.any() or (joined and inside.sum() >= limit):
            break
        near = nearest[:-1][inside, :_TIES_PER_TERMINAL].ravel()
        if not open_nodes[near].any():
            near = nearest[:-1][inside].ravel()
        near = near[open_nodes[near]] if open_nodes[near].any() else np.flatnonzero(open_nodes)
        inside |= tops == tops[near[random.integers(len(near))]]
    return np.flatnonzero(inside)


def neighbourhood(nearest: Ints, seed: int, limit: int) -> Ints:
    """Up to `limit` terminals around the seed, whatever their branches."""
    found = dict.fromkeys([int(seed)])
    ring = [int(seed)]
    while ring and len(found) < limit:
        ring = [node for node in dict.fromkeys(nearest[ring].ravel().tolist()) if node not in found]
        found.update(dict.fromkeys(ring))
    return np.sort(list(found)[:limit])


def links_outside(parents: Ints, group: Ints) -> Ints:
    """The (node, parent) rows that stay while a group is rebuilt."""
    staying = (parents != NO_PARENT) & (parents < len(parents))
    staying[group] = False
    return np.column_stack([np.flatnonzero(staying), parents[staying]])


def root_room(network: Network, parents: Ints, group: Ints) -> dict[int, int]:
    """The links left for the group at each root whose limit it could pass."""
    sites = network.sites[:-1]
    rooms = sites["max_children"] - np.bincount(links_outside(parents, group)[:, 1], minlength=len(sites))
    limited = np.flatnonzero(sites["is_root"] & (rooms < len(group)))
    return {root: max(0, int(rooms[root])) for root in limited.tolist()}
