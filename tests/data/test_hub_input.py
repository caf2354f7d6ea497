import math

import numpy as np
import pandas as pd
import pytest

import optgap

PAIR = {"problem": "hub", "nodes": ["a", "b"], "distance": [[0, 2], [3, 0]], "hubs": 1}
POINTS = "name,x,y\na,0,0\nb,3,4\nc,6,8\n"


def test_the_judge_on_a_case_worked_by_hand():
    instance = optgap.load("hub", PAIR, flow=[[1, 10], [100, 1000]], collection=2, distribution=5)
    # a→b: 5·2; b→a: 2·3; b→b: 2·3 + 5·2.
    assert optgap.check(instance, {"hub_of": {"a": "a", "b": "a"}}).objective == 10 * 10 + 100 * 6 + 1000 * 16


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"hubz": 1}, "unknown field 'hubz'; did you mean 'hubs'?"),
        ({"hubs": 3}, "hubs: 3 hubs are more than the 2 nodes"),
        ({"hubs": 1.5}, "hubs: a whole number is needed"),
        ({"hubs": True}, "hubs: a number is needed"),
        ({"nodes": ["a", "a"]}, "nodes: duplicate name 'a' (entries 1 and 2)"),
        ({"nodes": ["a", 2]}, "nodes, entry 2: a name must be text"),
        ({"distance": [[0, 1], [1]]}, "distance: ragged matrix: row 2"),
        ({"distance": [[0, None], [1, 0]]}, "distance: row 1, column 2: a number is needed, but the value is blank"),
        ({"distance": [[0, 1], [math.nan, 0]]}, "distance: row 2, column 1: the number must be finite"),
        ({"flow": [[0, -1], [1, 0]]}, "flow: row 1, column 2: must not be negative"),
        ({"flow": [[1]]}, "flow: the matrix is 1 by 1, but there are 2 nodes"),
        ({"flow": "flows.csv"}, "flow: a matrix is needed"),
        ({"problem": "jrp"}, "this is for the problem 'jrp', not 'hub'"),
        ({"format": 2}, "format 2 is unknown"),
    ],
)
def test_bad_json_names_the_file_the_place_and_the_cause(cli, write, change, message):
    ending = cli("solve", "hub", write("bad.json", PAIR | change).name)
    assert (ending.status, ending.out) == (2, "") and f"bad.json: {message}" in ending.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"hubs": 1, "hubs": 2}', "duplicate name 'hubs'"),
        ('{"hubs": }', "line 1, column 10: not JSON"),
        ('{"a":' + "[" * 100_000, "nested too deeply"),
        ("", "the file is empty"),
        ("name,x,y\na,1,\nb,2,2\n", "row 2, column 'y': a number is needed, but the value is blank"),
        ("name,x,y\na,1,inf\n", "row 2, column 'y': the number must be finite"),
        ("name,x,y\na,1,1\n\na,2,2\n", "row 4, column 'name': duplicate name 'a' (also row 2)"),
        ("name,lat,lon\na,91,0\n", "row 2, column 'lat': 91 is not between -90 and 90"),
        ("name,x,z\na,1,1\n", "no column 'y'"),
        (",a,b,c\na,0,1,2\nb,1,0\nc,2,1,0\n", "row 3, column 'c': blank or ragged"),
        (",a,b,c\na,0,,2\nb,1,0,1\nc,2,1,0\n", "row 2, column 'b': a number is needed"),
        (",a,b,c\na,0,1,2\nb,1,0,1\nC,2,1,0\n", "did you mean 'c'?"),
        ("lat,lon\n50,4\n51,5\n52,7\n", "no column 'name'"),
        ("A,B,C\n0,1,2\n1,0,3\n2,3,0\n4,5,6\n", "Nor is this a square matrix"),
        ("2\n0 0\n1 1\n1 2 3\n", "an AP file of 2 nodes has 13 numbers, but this has 8"),
        ("1000000000\n0 0\n1 1\n", "past the limit of 5000"),
        ("1 1 0 0\n1 2 5 7\n2 2 0 0\n", "no CAB row for the pair (2, 1)"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_files(write, text, message):
    with pytest.raises(optgap.InputError) as refusal:
        optgap.load("hub", write("bad.txt", text), hubs=1)
    assert "bad.txt: " in str(refusal.value) and message in str(refusal.value)


def test_coordinates_give_straight_line_or_great_circle_distances(write):
    assert optgap.load("hub", write("plane.csv", POINTS), hubs=1).distance[0].tolist() == [0, 5, 10]
    globe = optgap.load("hub", write("globe.csv", "name,lat,lon\npole,90,0\nequator,0,77\n"), hubs=1)
    assert globe.distance[0, 1] == pytest.approx(6371 * math.pi / 2)


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n",
        "km,a,b,c\nc,2,3,0\na,0,1,2\nb,1,0,3\n",
        "Distances\n\n,a,b,c\na,,1,2\nb,,,3\nc,,,\n",
        ";a;b;c\na;-\nb;1;-\nc;2;3,0;-\n",
        "a,b,c\n0,1,2\n1,0,3\n2,3,0\n",
        "a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n",
    ],
)
def test_a_matrix_is_read_by_its_labels(write, text):
    instance = optgap.load("hub", write("matrix.csv", text), hubs=1)
    assert instance.nodes == ("a", "b", "c") and instance.distance.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


@pytest.mark.parametrize(
    "text", ["0,5\n6,0\n", ",1,2\n1,0,5\n2,6,0\n", "0\t5\n6\t0\n", "\t1\t2\n1\t0\t5\n2\t6\t0\n", "1,2\n0,5\n6,0\n"]
)
def test_a_matrix_with_numbers_for_labels_or_none(write, text):
    instance = optgap.load("hub", write("matrix.csv", text), hubs=1)
    assert instance.nodes == ("1", "2") and instance.distance.tolist() == [[0, 5], [6, 0]]


@pytest.mark.parametrize("text", ["from,to,flow\nc,a,2\na,b,1\nc,a,5\n", ",c,b,a\nc,0,0,7\nb,0,0,0\na,0,1,0\n"])
def test_flows_from_a_second_table(write, text):
    instance = optgap.load("hub", write("points.csv", POINTS), hubs=1, flow=write("flow.csv", text))
    assert instance.flow.tolist() == [[0, 1, 0], [0, 0, 0], [7, 0, 0]]


def test_a_flow_between_unknown_nodes_is_refused(write):
    with pytest.raises(optgap.InputError, match=r"flow.csv: row 2, column 'to': unknown node 'B'; did you mean 'b'"):
        optgap.load("hub", write("points.csv", POINTS), hubs=1, flow=write("flow.csv", "from,to,flow\na,B,1\n"))


def test_dataframes_and_arrays():
    points = pd.DataFrame({"name": ["a", "b"], "x": [0, 3.0], "y": [0, 4]})
    matrix = pd.DataFrame([[0, 5], [5, 0]], index=["a", "b"], columns=["a", "b"])
    assert optgap.load("hub", points, hubs=1, positions=None) == optgap.load("hub", matrix, hubs=1)
    assert optgap.load("hub", matrix.to_numpy(), hubs=1).distance.tolist() == [[0, 5], [5, 0]]


def test_an_instance_cannot_be_changed():
    distance = np.array([[0.0, 1], [1, 0]])
    instance = optgap.load("hub", PAIR, distance=distance)
    distance[0, 1] = 9
    assert instance.distance[0, 1] == 1
    with pytest.raises(ValueError, match="read-only"):
        instance.distance[0, 1] = 9
    with pytest.raises(ValueError, match="frozen"):
        instance.hubs = 2
