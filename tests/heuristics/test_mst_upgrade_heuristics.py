import subprocess
import sys

import networkx as nx
import pytest

import optgap


def test_mst_matches_networkx_and_proves_itself():
    instance, graph = optgap.generate("mst-upgrade", "unbudgeted", size=300), nx.MultiGraph()
    for edge in instance.edges:
        graph.add_edge(edge.u, edge.v, weight=edge.weight)
        graph.add_edge(edge.u, edge.v, weight=edge.weight - edge.reduction + edge.cost)
    for method in ("mst", "lagrangian"):
        result = optgap.solve(instance, method)
        assert (result.status, result.objective) == ("optimal", nx.minimum_spanning_tree(graph).size("weight"))


@pytest.mark.parametrize("budget", [0, 40])
def test_mst_refuses_a_budget(budget):
    with pytest.raises(optgap.InputError, match="cannot keep to a budget"):
        optgap.solve(optgap.load("mst-upgrade", budget=budget), "mst")


def test_mst_needs_no_pyomo():
    program = "import optgap, sys; optgap.solve(optgap.load('mst-upgrade', budget=None), 'mst'); print(*sys.modules)"
    assert "pyomo" not in subprocess.check_output([sys.executable, "-c", program], text=True).split()


@pytest.mark.parametrize("family", ["budgeted", "correlated"])
def test_fast_is_within_one_percent_at_100_nodes_and_400_edges(family):
    for seed in range(3):
        instance = optgap.generate("mst-upgrade", family, size=100, seed=seed)
        assert len(instance.edges) == 400
        assert optgap.solve(instance, "fast").objective <= 1.01 * optgap.solve(instance, "lagrangian").bound


@pytest.mark.parametrize("method", ["lagrangian", "fast"])
def test_the_budget_is_spent_when_all_upgrades_tie(method):
    edges = [{"u": str(at), "v": str(at + 1), "weight": 5, "reduction": 3, "cost": 2} for at in range(1000)]
    result = optgap.solve(optgap.load("mst-upgrade", {"edges": edges, "budget": 1001}), method)
    assert (result.status, result.objective) == ("optimal", 5000 - 3 * 500)
