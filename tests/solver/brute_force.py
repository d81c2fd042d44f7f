"""Independent answers for tiny problems: every choice of parents, priced and checked from scratch."""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction

from solver import LinkType, LockedLink, Matrix, Node, Problem, Rules


def _cross(a, b, c, d):
    def side(p, q, r):
        return (q.x - p.x) * (r.y - p.y) - (q.y - p.y) * (r.x - p.x)

    return side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0


def _entry(matrix, parent, node):
    return matrix.values[matrix.ids.index(parent.id), matrix.ids.index(node.id)]


def _link_cost(problem, parent, node, load):
    for lock in problem.rules.locked:
        if lock.built and {lock.a, lock.b} == {parent.id, node.id}:
            return 0.0 if load <= Fraction(repr(lock.built.capacity)) else math.inf
    length = math.hypot(parent.x - node.x, parent.y - node.y)
    length = _entry(problem.distances, parent, node) if problem.distances else length
    costs = [
        kind.fixed_cost + (_entry(kind.costs, parent, node) if kind.costs else kind.price * length)
        for kind in problem.link_types
        if load <= Fraction(repr(kind.capacity)) and (kind.costs or length < math.inf)
    ]
    return min(costs, default=math.inf)


def tree_cost(problem, parents):
    """Infinite if the tree is not valid. Crossings are exact for whole coordinates only."""
    nodes, rules = {node.id: node for node in problem.nodes}, problem.rules
    links = {frozenset(link) for link in parents.items()}
    if any(frozenset(pair) in links for pair in rules.forbidden):
        return math.inf
    if any(frozenset((lock.a, lock.b)) not in links for lock in rules.locked):
        return math.inf
    for node, count in Counter([*parents, *parents.values()]).items():
        if count > ((rules.max_root_links if nodes[node].is_root else rules.max_terminal_links) or math.inf):
            return math.inf
    behind = {terminal: [] for terminal in parents}
    for terminal in parents:
        node = terminal
        while not nodes[node].is_root:
            if terminal in behind[node]:
                return math.inf
            behind[node].append(terminal)
            node = parents[node]
    ends = [(nodes[node], nodes[parent]) for node, parent in parents.items()]
    if rules.no_crossings and any(_cross(*one, *other) for one, other in itertools.combinations(ends, 2)):
        return math.inf
    loads = {node: sum(Fraction(repr(nodes[k].demand)) for k in members) for node, members in behind.items()}
    return sum(_link_cost(problem, parent, node, loads[node.id]) for node, parent in ends)


def optimum(problem):
    terminals = [node.id for node in problem.terminals]
    choices = [[other for other in problem.ids if other != terminal] for terminal in terminals]
    return min(
        tree_cost(problem, dict(zip(terminals, pick, strict=True))) for pick in itertools.product(*choices)
    )


def _random_matrix(chance, ids):
    return Matrix(ids, [[chance.choice([0, math.inf, *range(1, 18)]) for _ in ids] for _ in ids])


def random_problem(seed, *, with_rules=False):
    """Up to five terminals, with a random mix of demands, link types, roots and sources of cost."""
    chance = random.Random(seed)
    demands, capacities = chance.choice(
        [
            ([1], [1, 2, 3, 5]),
            ([0, 1, 2, 3], [1, 3, 4, 7, 20]),
            ([0.1, 0.2, 0.25], [0.1, 0.3, 0.45, 0.6]),
            ([0, 35, 120, 611], [100, 700, 1000, 10000]),
            ([0.1234567890123, 0.7654321098765, 0], [0.8888888999888, 1.0, 2.5]),
        ]
    )
    roots, terminals = chance.choice([(1, 5), (1, 5), (1, 4), (2, 4)])
    places = [(chance.randint(0, 6), chance.randint(0, 6)) for _ in range(roots + terminals)]
    nodes = [Node(f"n{k}", *place, chance.choice(demands), k < roots) for k, place in enumerate(places)]
    chance.shuffle(nodes)
    ids, source = [node.id for node in nodes], chance.random()
    sizes = [chance.choice([c for c in capacities if c >= max(demands)]), *chance.choices(capacities, k=3)]
    types = [
        LinkType(
            capacity,
            chance.choice([0, 1, 1.5, 2, 3, 6, 7]),
            chance.choice([0, 0, 0, 2.5]),
            costs=_random_matrix(chance, ids) if source < 0.12 else None,
        )
        for capacity in sizes[: chance.randint(1, 4)]
    ]
    rules = _random_rules(chance, ids, capacities) if with_rules else Rules()
    return Problem(nodes, types, rules, distances=_random_matrix(chance, ids) if source > 0.85 else None)


def _random_rules(chance, ids, capacities):
    pairs = chance.sample(list(itertools.combinations(ids, 2)), 5)
    built = [None, LinkType(chance.choice(capacities), 1, name="old")]
    return Rules(
        max_root_links=chance.choice([None, 1, 2, 3]),
        max_terminal_links=chance.choice([None, None, 2, 3]),
        no_crossings=chance.random() < 0.6,
        locked=[LockedLink(*pair, chance.choice(built)) for pair in pairs[: chance.randint(0, 2)]],
        forbidden=pairs[2 : 2 + chance.randint(0, 3)],
    )
