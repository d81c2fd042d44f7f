import csv
import json

import numpy as np
import pytest

from solver import LinkType, Metric, Node, read_problem

SQUARE = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])


def tsplib(rule, body, size=2):
    return f"NAME : made-up\nTYPE : TSP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE : {rule}\n{body}\nEOF\n"


def length(problem, one, other):
    return float(problem.lengths(np.array(one), np.array(other)))


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4\n0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_explicit_matrices(read, layout, numbers):
    problem = read(tsplib("EXPLICIT", f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}", 4))
    assert np.array_equal(problem.distances.values, SQUARE)
    assert problem.schematic


@pytest.mark.parametrize(
    ("rule", "far", "expected"),
    [
        ("EUC_2D", "10 10", 14),
        ("CEIL_2D", "10 10", 15),
        ("FLOOR_2D", "10 11", 14),
        ("MAN_2D", "10 11", 21),
        ("MAX_2D", "10 11", 11),
        ("ATT", "10 10", 5),
        ("GEO", "0 1.30", 167),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_3D", "2 3 6", 11),
        ("MAX_3D", "2 3 6", 6),
    ],
)
def test_each_distance_rule(read, rule, far, expected):
    near = " ".join("0" for _ in far.split())
    assert length(read(tsplib(rule, f"NODE_COORD_SECTION\n1 {near}\n2 {far}"), "a.tsp"), 0, 1) == expected


def test_vrplib(read, notices):
    body = "CAPACITY : 30\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nDEMAND_SECTION\n1 7\n2 0\n"
    problem = read(tsplib("EUC_2D", body + "SERVICE_TIME_SECTION\n1 5\n2 0\nDEPOT_SECTION\n2\n-1"), "a.vrp")
    assert problem.nodes == (Node("1", 0, 0, 7), Node("2", 3, 4, 0, is_root=True))
    assert problem.link_types == (LinkType(30, 1),)
    assert "SERVICE_TIME_SECTION" in notices[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (tsplib("EUC_2D", "NODE_COORD_SECTION\n1 0 0"), "cut short"),
        (tsplib("EUC_2D", "NODE_COORD_SECTION\n1 0 0\n1 2 2"), "node 1 twice"),
        (tsplib("EUC_2D", "NODE_COORD_SECTION\n1 0 0\n2 2 two"), "'two'"),
        (tsplib("EUC_2D", "NODE_COORD_SECTION\n1 0 0\n2 2 2\nDEPOT_SECTION\n9\n-1"), "for 9"),
        (tsplib("XRAY1", ""), "XRAY1"),
        (tsplib("EXPLICIT", "", 10**9), "limit"),
    ],
)
def test_tsplib_faults(refusal, text, cause):
    assert cause in refusal(text, "a.tsp")


DASHES = " " + "-" * 20 + "\n"
ORLIB = (
    f" tc2-1.txt\n 2\n 1000 5 7 6\n 1000 8 7 8 1000\n{DASHES}"
    f" priz3r.dat\n 4 9\n{DASHES} cm3r1.dat\n 3\n 0 0 2\n 0 0 3 2 3 0\n{DASHES}"
)


def test_orlib(read, refusal):
    assert "--instance: tc2-1, cm3r1" in refusal(ORLIB, "both.txt")
    assert "no instance 'tc9'" in refusal(ORLIB, "both.txt", instance="tc9")
    unit = read(ORLIB, "both.txt", instance="TC2-1.txt", links="5:1")
    assert unit.distances.values.tolist() == [[0, 5, 7], [6, 0, 8], [7, 8, 0]]
    assert [(node.demand, node.is_root) for node in unit.nodes] == [(1, False), (1, False), (0, True)]
    assert [node.demand for node in read(ORLIB, "both.txt", instance="cm3r1").terminals] == [4, 9]
    assert read(" 2\n 1000 5 7 6\n 1000 8 7 8 1000\n", "one.txt").distances == unit.distances
    assert "cut short" in refusal(" 3\n 1000 5 7 6\n 1000 8 7 8 1000 1 2\n", "one.txt")


def test_a_count_above_a_list_of_sites_is_no_matrix(read):
    sites = "".join(f"{number} {number * 3} 5 1\n" for number in range(30))
    assert read(f"30\n{sites}", "sites.txt").distances is None
    assert read("30\n" + "500 " * 31 * 31, "sites.txt").distances.values[0, 30] == 500


def test_wind_farm(read, write, notices):
    write("7\t370\t99\n11 393.5 3", "farm.cbl")
    problem = read("10 20\t1\n428636\t6152126 -1", "farm.turb")
    assert problem.nodes == (Node("0", 10, 20), Node("1", 428636, 6152126, 0, is_root=True))
    assert problem.link_types == (LinkType(7, 370), LinkType(11, 393.5))
    assert any("not applied" in notice for notice in notices)
    assert read("10 20 1\n0 0 -1", "farm.turb", links="4:1").link_types == (LinkType(4, 1),)


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def point(coordinates, kind="Point", **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def test_geojson_points(read, notices):
    text = collection(
        point([-34.861, -7.115, 40], Nome="=A", Demanda="2,5", x=99),
        point([[0, 0], [1, 1]], "LineString"),
        point([[-34.9, -7.2]], "MultiPoint", Nome="007", Demanda=None, tipo="Raiz"),
    )
    problem = read(text, "sites.geojson")
    assert problem.nodes == (Node("=A", -34.861, -7.115, 2.5), Node("007", -34.9, -7.2, 0, is_root=True))
    assert problem.metric is Metric.LONLAT
    assert "feature 2" in notices[0]


def test_projected_geojson(read, refusal):
    site = point([430000, 6154000])
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}
    assert read(collection(site, crs=crs), "a.json").metric is Metric.PLANE
    assert "--coordinates" in refusal(collection(site), "a.json")


def test_geojson_faults(refusal):
    assert "Feature 2 (B): latitude is empty" in refusal(
        collection(point([1, 2], id="A"), point([1], id="B"))
    )
    assert "Feature 1 has no geometry" in refusal(collection({"type": "Feature", "geometry": None}))
    assert "no points" in refusal(collection())
    assert "neither a project nor GeoJSON" in refusal("[1, 2]", "a.json")


def quietly(path, **options):
    return read_problem(path, on_notice=lambda notice: None, **options)


def test_public_files_open_with_the_right_node_count(shared):
    counts = {
        "tsplib/att48.tsp": 48,
        "tsplib/bays29.tsp": 29,
        "tsplib/berlin52.tsp": 52,
        "tsplib/gr17.tsp": 17,
        "tsplib/pr1002.tsp": 1002,
        "tsplib/ulysses22.tsp": 22,
        "tsplib/E-n51-k5.vrp": 51,
        "tsplib/X-n101-k25.vrp": 101,
        "orlib/TE40-1.TXT": 41,
        "sites/airports.csv": 3376,
        "sites/leona_demographicsLL.csv": 102,
        "sites/leona_demographicsXY.csv": 102,
    }
    with (shared / "data/windfarms/reference.csv").open() as file:
        for row in csv.DictReader(file):
            counts[f"windfarms/data_{int(row['instance']):02}.turb"] = int(row["turbines"]) + 1
    assert {name: len(quietly(shared / "data" / name).nodes) for name in counts} == counts
    assert len(quietly(shared / "data/orlib/capmst1.txt", instance="te80-5").nodes) == 81
    assert len(quietly(shared / "data/orlib/capmst2.txt", instance="cm100r2").nodes) == 100


def test_one_survey_in_degrees_and_in_utm_gives_the_same_lengths(shared):
    earth, plane = (quietly(shared / f"data/sites/leona_demographics{kind}.csv") for kind in ("LL", "XY"))
    measured = [length(each, each.index["NDOUNE"], each.index["MOUREL"]) for each in (earth, plane)]
    assert measured[0] == pytest.approx(measured[1], rel=1e-3)
