import networkx as nx
import pytest

import optgap

EDGES = "From,To,Length,Reduction,Upgrade cost\na,b,0.3,0.5,0.1\nb,c,-2,1,0.2\na,c,7,1,4\n"


def test_the_judge_adds_costs_without_a_budget_and_limits_them_with_one(write):
    def check(budget, upgraded):
        instance = optgap.load("mst-upgrade", write("edges.csv", EDGES), budget=budget)
        return optgap.check(instance, {"tree": [0, 1], "upgraded": upgraded})

    assert check(None, [0, 1]).objective == -2.9
    assert check(0.3, [0, 1]).objective == -3.2
    assert check(0.29, [0, 1]).violations == ["the upgrades cost 0.3, above the budget of 0.29"]
    assert check(None, [2]).objective == 2.3  # an upgrade off the tree is paid for, and saves nothing


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("x,y,1,1,1", "disconnected: no path joins 'a' to 'x'"),
        ("x,x,1,1,1", "disconnected: no path joins 'a' to 'x'"),
        ("a,b,1,-1,1", "row 5, column 'Reduction': must not be negative"),
        ("a,b,1,1,-1", "row 5, column 'Upgrade cost': must not be negative"),
    ],
)
def test_bad_rows(write, row, message):
    with pytest.raises(optgap.InputError, match=message):
        optgap.load("mst-upgrade", write("edges.csv", EDGES + row))


def test_graphs_keep_parallel_edges_and_isolated_nodes(tmp_path):
    graph, path = nx.MultiGraph(), tmp_path / "net.graphml"
    graph.add_edge("a", "b", weight=4, reduction=1, cost=1)
    graph.add_edge("a", "b", weight=6, reduction=5, cost=2)
    assert optgap.solve(optgap.load("mst-upgrade", graph, budget=2)).objective == 1
    graph.add_node("island")
    nx.write_graphml(graph, path)
    for source in (graph, path):
        with pytest.raises(optgap.InputError, match="no path joins 'a' to 'island'"):
            optgap.load("mst-upgrade", source)


def test_the_samples_budget_binds(cli):
    assert (
        cli("solve", "mst-upgrade", "--budget", 999, "--json").json["objective"]
        < (cli("solve", "mst-upgrade", "--json").json["objective"])
    )
