"""The files that go with a site list: link types, matrices, trees and rules."""

import math

import pytest

from solver import InputError, LinkType, LockedLink, Tree, read_tree

SITES = "id,x,y,demand,role\nR,0,0,0,root\nA,3,4,1,terminal\n007,6,8,1,terminal\n"
TYPES = (LinkType(2, 1.5, name="thin"), LinkType(1000, 2500, 30, "thick"))
ROADS = [[0, 7, 20], [7, 0, 9.5], [20, 9.5, 0]]


def test_link_types_from_a_list(read):
    assert read(SITES, links="1:1, 0.3:2.5:40").link_types == (LinkType(1, 1), LinkType(0.3, 2.5, 40))


@pytest.mark.parametrize("links", ["5", "1:x", "1:2:3:4", "0:1", "1:-1", "nan:1", "missing.csv"])
def test_bad_link_types_are_named(read, links):
    with pytest.raises(InputError, match=links):
        read(SITES, links=links)


@pytest.mark.parametrize(
    "text",
    [
        "name,capacity,price,fixed cost\nthin,2,1.5,\nthick,1000,2500,30\n",
        "Cabo;Custo fixo;Capacidade (MW);Preço (R$/m)\nthin;0;2;R$ 1,50\nthick;30;1.000;R$ 2.500,00\n",
        "thin 2 1.5 0\nthick 1000 2500 30",
    ],
)
def test_link_types_from_a_table(read, write, text):
    assert read(SITES, links=write(text, "types.csv")).link_types == TYPES


def test_link_type_faults(refusal, write):
    message = refusal(SITES, links=write("capacity,price\n0,1\n2,\n", "types.csv"))
    assert "types.csv" in message
    assert "Row 2: capacity is 0" in message
    assert "Row 3: price is empty" in message


@pytest.mark.parametrize(
    "text",
    [
        ",R,A,007\nR,0,7,20\nA,7,0,9.5\n007,20,9.5,0\n",
        "Roads\nkm;7;a;R;Z\nA;9,5;-;7;1\nZ;1;1;1;0\nR;20;7;;1\n007;0;9,5;20;1\n",
        "R A 007\nR 0 7 20\nA 7 0 9.5\n007 20 9.5 0\n",
        "id,R,A,007\nR\nA,7\n007,20,9.5\n",
        "0 7 20\n7 0 9.5\n20 9.5 0\n",
        "from,to,distance (km)\nR,A,7\n007,R,20\nA,007,9.5\nA,R,7\n",
    ],
)
def test_distance_matrix(read, write, text):
    problem = read(SITES, distances=write(text, "roads.csv"))
    assert problem.distances.values.tolist() == ROADS
    assert not problem.schematic
    assert Tree(problem, {"A": "R", "007": "A"}).cost == 2 * 7 + 9.5


def test_rows_are_the_end_nearer_the_root_and_gaps_are_no_link(read, write):
    problem = read(SITES, distances=write(",R,A,007\nR,0,1,\nA,5,0,2\n007,,inf,0\n", "roads.csv"))
    assert problem.distances.values.tolist() == [[0, 1, math.inf], [5, 0, 2], [math.inf, math.inf, 0]]
    assert [link.length for link in Tree(problem, {"A": "R", "007": "A"}).links] == [1, 2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",R,A\nR,0,1\nA,1,0\n", "no column for 007"),
        (",R,A,007\nR,0,1,far\nA,1,0,2\n007,1,2,0\n", "Row 2: the value from R to 007 is 'far'"),
        (",R,A,007\nR,0,1,1\nA,1,0,-2\n007,1,2,0\n", "Row 3: the value from A to 007 is -2"),
        (",R,A,007\nR,0,1,5,1\nA,1,0,2\n007,1,2,0\n", "Row 2 has more cells"),
        ("from,to,distance\nR,A,1\nR,A,2\n", "Row 3"),
    ],
)
def test_matrix_faults(refusal, write, text, cause):
    assert cause in refusal(SITES, distances=write(text, "roads.csv"))


def test_a_road_with_few_links_is_laid_out_along_its_length(read):
    a, b, c, d = read(",a,b,c,d\na,0\nb,1,0\nc,,1,0\nd,,,2,0\n").points
    assert [math.dist(a, other) / math.dist(a, d) for other in (b, c)] == pytest.approx([0.25, 0.5], abs=0.02)


def test_a_cost_matrix_for_each_link_type(read, refusal, write):
    costs = [write("0 1 9\n1 0 2\n9 2 0", "thin.txt"), write("0 30 90\n30 0 50\n90 50 0", "thick.txt")]
    problem = read(SITES, links="1:0,2:0:100", costs=costs)
    assert Tree(problem, {"A": "R", "007": "A"}).cost == 130 + 2
    with pytest.raises(InputError, match="one matrix for each type"):
        read(SITES, costs=costs)


def test_nodes_without_coordinates_are_laid_out(read, write, notices):
    """The corners of a 3 by 4 rectangle come out in proportion."""
    text = ",A,B,C,D\na,0,3,5,4\nb,3,0,4,5\nc,5,4,0,3\nd,4,5,3,0\n"
    listed = read("id,demand\na,0\nb,2\nc,1\nd,1\n", distances=write(text, "m.csv"))
    for problem in (listed, read(text, "m.csv")):
        a, b, c, d = problem.points
        assert problem.schematic
        assert math.dist(a, b) / math.dist(a, c) == pytest.approx(3 / 5, abs=0.01)
        assert math.dist(a, d) / math.dist(b, d) == pytest.approx(4 / 5, abs=0.01)
    assert listed.nodes[1].demand == 2
    assert any("display only" in notice for notice in notices)


@pytest.mark.parametrize(
    "text",
    [
        "node,parent\nA,R\n007,A\n",
        "Parent;Node;cost\nR;A;1.250\nA;7;2\n",
        "node,parent\nR,\nA,R\n007,A\n",
        "from,to\nR,A\n007,A\n",
    ],
)
def test_a_tree_from_a_links_table(read, write, text):
    assert read_tree(write(text, "links.csv"), read(SITES)) == {"A": "R", "007": "A"}


@pytest.mark.parametrize("text", ["node,parent\nA,R\nA,007\n", "from,to\nR,A\nA,007\n007,R\n"])
def test_a_second_link_is_refused(read, write, text):
    with pytest.raises(InputError, match="second link"):
        read_tree(write(text, "links.csv"), read(SITES))


def test_rules_from_a_table(read, refusal, write):
    text = "from,to,rule,capacity,type\nA,R,Built,5,old\nA,7,locked\nR,007,forbidden\n"
    rules = read(SITES, rules=write(text, "rules.csv")).rules
    assert rules.locked == (LockedLink("A", "R", LinkType(5, 0, name="old")), LockedLink("A", "007"))
    assert rules.forbidden == (("R", "007"),)
    message = refusal(SITES, rules=write("from,to,rule\nA,Z,locked\nA,R,maybe\nA,R,built\n", "rules.csv"))
    assert [row in message for row in ("Row 2", "Row 3", "Row 4")] == [True] * 3


def test_an_exported_plan_as_the_existing_network(read, write):
    problem = read(SITES, existing=write("node,parent,link_type,capacity\nA,R,capacity 3,3\n", "old.csv"))
    assert problem.rules.locked == (LockedLink("A", "R", LinkType(3, 2)),)
    assert Tree(problem, {"A": "R", "007": "A"}).cost == 5
