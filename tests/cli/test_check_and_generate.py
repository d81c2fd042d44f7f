from pathlib import Path

import pytest

from solver import generate, read_problem

STRING = "1,0 2,1 3,2 4,3 5,4"


@pytest.fixture
def check(mlcmst):
    def check(links, options="", header="node,parent"):
        Path("links.csv").write_text("\n".join([header, *links.split()]))
        return mlcmst(f"check chain.csv links.csv {options}")

    return check


def test_a_valid_tree_is_priced(check):
    outcome = check(STRING)
    assert outcome.status == 0
    assert outcome.out.startswith(f"Valid. Cost {6 * 10 + 6 + 2 + 2 + 1}.000000\n")


@pytest.mark.parametrize(
    ("links", "options", "kind"),
    [
        (STRING, "--links 4:1", "overload"),
        ("1,0 2,1 3,2 4,3", "", "unconnected"),
        ("1,0 2,1 3,4 4,5 5,3", "", "structure"),
        (STRING + " 5,0", "", "structure"),
        (STRING + " 9,0", "", "structure"),
        ("1,0 2,0 3,2 4,3 5,4", "--max-root-links 1", "root_links"),
        ("1,0 2,1 3,1 4,3 5,4", "--max-terminal-links 2", "terminal_links"),
        (STRING, "--lock 0 5", "locked"),
        (STRING, "--built 0 1 3", "overload"),
        (STRING, "--forbid 2 3", "forbidden"),
    ],
)
def test_faults(check, links, options, kind):
    outcome = check(links, f"--json {options}")
    assert (outcome.status, outcome.json["valid"]) == (1, False)
    assert [fault["kind"] for fault in outcome.json["faults"]] == [kind]
    assert outcome.json["faults"][0]["message"] in check(links, options).out


def test_crossings(mlcmst):
    Path("square.csv").write_text("id,x,y\nR,0,0\nA,1,1\nB,1,0\nC,0,1\n")
    Path("links.csv").write_text("node,parent\nA,R\nB,R\nC,B\n")
    assert mlcmst("check square.csv links.csv").status == 0
    assert mlcmst("check square.csv links.csv --no-crossings").status == 1


def test_stated_costs_are_compared(check):
    outcome = check("1,0,10 2,1,1 3,2,7 4,3,1 5,4,1", "--links 5:1", header="node,parent,cost")
    assert outcome.status == 0
    assert "cost differs from the one worked out here for 3-2." in outcome.err


def test_a_file_that_is_no_links_table(mlcmst):
    outcome = mlcmst("check chain.csv utm.csv")
    assert outcome.status == 2
    assert "utm.csv: This is no table of links" in outcome.err


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.mlcmst"])
def test_generate(mlcmst, name):
    assert mlcmst(f"generate --terminals 30 --root corner --seed 9 --out {name}").status == 0
    assert read_problem(name).nodes == generate(30, "corner", 9).nodes


def test_generate_prints_without_a_file(mlcmst):
    lines = mlcmst("generate --terminals 2").out.splitlines()
    assert (lines[:2], len(lines)) == (["id,x,y,demand,role", "0,20,20,0,root"], 4)
    assert mlcmst("generate --terminals -1").status == 2
