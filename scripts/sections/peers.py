"""optgap beside other libraries that do the same job. Imports and loading are timed on neither side."""

import logging
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import networkx as nx

import optgap
from sections.measuring import apart, header, peak_mebibytes, row, timed

PRTPY_LIMIT = 5


def ours(method: str, instance: optgap.Instance) -> tuple[float, float]:
    optgap.solve(instance, method, time_limit=1e-6)
    result, seconds = timed(lambda: optgap.solve(instance, method))
    assert method != "exact" or result.status == "optimal"
    return result.objective, seconds


def prtpy_solver(name: str, instance: optgap.Instance) -> tuple[float, float]:
    import prtpy

    options = {} if name == "karmarkar_karp" else {"objective": prtpy.obj.MaximizeSmallestSum}
    arguments = getattr(prtpy.partitioning, name), len(instance.machines), [job.size for job in instance.jobs]
    return timed(lambda: prtpy.partition(*arguments, outputtype=prtpy.out.SmallestSum, **options))


def _steiner_problem(instance: optgap.Instance) -> tuple[nx.Graph, list[str]]:
    graph = nx.Graph()
    graph.add_weighted_edges_from((edge.u, edge.v, edge.weight) for edge in instance.edges)
    return graph, [instance.sink, *instance.demand]


def steinerpy_solver(instance: optgap.Instance) -> tuple[float, float]:
    import steinerpy

    logging.disable(logging.INFO)
    graph, terminals = _steiner_problem(instance)
    return timed(lambda: steinerpy.SteinerProblem(graph, [terminals]).get_solution(threads=1).objective)


def networkx_approximation(instance: optgap.Instance) -> tuple[float, float]:
    graph, terminals = _steiner_problem(instance)
    return timed(lambda: nx.approximation.steiner_tree(graph, terminals, method="mehlhorn").size("weight"))


def stockpyl_solver(instance: optgap.Instance) -> tuple[float, float]:
    from stockpyl.wagner_whitin import wagner_whitin

    setups, demand = list(instance.each_period("setup_cost")), list(instance.total_demand)
    return timed(lambda: wagner_whitin(instance.horizon, instance.holding_cost, setups, demand)[1])


def _on_each(entrant, instances):
    return [entrant(instance) for instance in instances], peak_mebibytes()


def _contest(instances: dict[str, optgap.Instance], entrants: dict, limit: float | None = None) -> None:
    """With a limit, each run has a process of its own, which is killed at that limit."""
    columns, peaks = [], []
    for entrant in entrants.values():
        results, peak = [], 0
        for some in [[each] for each in instances.values()] if limit else [list(instances.values())]:
            try:
                measured, mebibytes = apart(_on_each, entrant, some, timeout=limit)
                results, peak = results + measured, max(peak, mebibytes)
            except TimeoutError:
                results.append(None)
        columns.append(results)
        peaks.append(f"{peak:.0f} MiB" if peak else "-")
    header("Instance", *entrants)
    for name, *results in zip(instances, *columns, strict=True):
        row(name, *(f"{each[0]:g} in {each[1]:.2g} s" if each else f"over {limit} s" for each in results))
    row(
        "Geometric mean",
        *(f"{geometric_mean(each[1] for each in results):.2g} s" if all(results) else "-" for results in columns),
    )
    row("Peak memory", *peaks)


def all_peers(benchmarks: Path) -> None:
    _contest(
        {path.stem: optgap.load("gos", path) for path in sorted((benchmarks / "planted").iterdir())},
        {
            "`exact`": partial(ours, "exact"),
            "prtpy complete greedy": partial(prtpy_solver, "complete_greedy"),
            "prtpy integer programme": partial(prtpy_solver, "integer_programming"),
            "`fast`": partial(ours, "fast"),
            "prtpy Karmarkar–Karp": partial(prtpy_solver, "karmarkar_karp"),
        },
        PRTPY_LIMIT,
    )
    files = [*sorted((benchmarks / "steinlib").iterdir()), *sorted((benchmarks / "pace").iterdir())]
    _contest(
        {path.stem: optgap.load("mcei", path) for path in files},
        {
            "`exact`": partial(ours, "exact"),
            "SteinerPy": steinerpy_solver,
            "`tree-partition`": partial(ours, "tree-partition"),
            "networkx Mehlhorn": networkx_approximation,
        },
    )
    plans = {}
    for size in (52, 365):
        fields = optgap.generate("lot-sizing", "lumpy", size=size).to_dict()
        # stockpyl pays a setup in the first period even if nothing is needed then.
        plans[f"lumpy, {size} periods"] = optgap.load(
            "lot-sizing", fields, demand={"r1": [1, *fields["demand"]["r1"][1:]]}
        )
    _contest(plans, {"`exact`": partial(ours, "exact"), "stockpyl Wagner–Whitin": stockpyl_solver})
