"""Time optgap beside another library on the same files, and print a Markdown table. Needs the extra `bench`.

python scripts/peers.py prtpy FILE...
"""

import argparse
import time
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean

import pebble

import optgap


def timed(work: Callable[[], float]) -> tuple[float, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def ours(problem: str, method: str) -> Callable[[Path], tuple[float, float]]:
    def run(path: Path) -> tuple[float, float]:
        instance = optgap.load(problem, path)
        optgap.solve(instance, method, time_limit=1e-6)  # imports are not timed, on either side
        result, seconds = timed(lambda: optgap.solve(instance, method))
        assert method != "exact" or result.status == "optimal"
        return result.objective, seconds

    return run


def prtpy_solver(name: str) -> Callable[[Path], tuple[float, float]]:
    def run(path: Path) -> tuple[float, float]:
        import prtpy

        instance = optgap.load("gos", path)
        options = {} if name in ("greedy", "karmarkar_karp") else {"objective": prtpy.obj.MaximizeSmallestSum}
        algorithm, sizes = getattr(prtpy.partitioning, name), [job.size for job in instance.jobs]
        return timed(
            lambda: prtpy.partition(
                algorithm, len(instance.machines), sizes, outputtype=prtpy.out.SmallestSum, **options
            )
        )

    return run


def steinerpy_solver(path: Path) -> tuple[float, float]:
    import networkx as nx
    import steinerpy

    instance = optgap.load("mcei", path)
    graph = nx.Graph()
    graph.add_weighted_edges_from((edge.u, edge.v, edge.weight) for edge in instance.edges)
    terminals = [instance.sink, *instance.demand]
    return timed(lambda: steinerpy.SteinerProblem(graph, [terminals]).get_solution(threads=1).objective)


CONTESTS = {
    "steinerpy": {"`exact`": ours("mcei", "exact"), "SteinerPy": steinerpy_solver},
    "prtpy": {
        "`exact`": ours("gos", "exact"),
        "prtpy complete greedy": prtpy_solver("complete_greedy"),
        "prtpy integer programme": prtpy_solver("integer_programming"),
        "`fast`": ours("gos", "fast"),
        "prtpy Karmarkar-Karp": prtpy_solver("karmarkar_karp"),
    },
}


def run_one(contest: str, entrant: str, path: Path) -> tuple[float, float]:
    return CONTESTS[contest][entrant](path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("contest", choices=CONTESTS)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=60, help="for each run, imports included")
    args = parser.parse_args()

    entrants = CONTESTS[args.contest]
    print(f"| Instance | {' | '.join(entrants)} |\n|---|{'---|' * len(entrants)}")
    times: dict[str, list[float]] = {entrant: [] for entrant in entrants}
    with pebble.ProcessPool(1, context=get_context("spawn")) as pool:
        for path in args.files:
            cells = []
            for entrant in entrants:
                try:
                    value, seconds = pool.schedule(
                        run_one, (args.contest, entrant, path), timeout=args.time_limit
                    ).result()
                    cells.append(f"{value:g} in {seconds:.3g} s")
                except TimeoutError:
                    seconds = args.time_limit
                    cells.append(f"over {seconds:g} s")
                times[entrant].append(seconds)
            print(f"| {path.stem} | {' | '.join(cells)} |", flush=True)
    print(f"| Geometric mean | {' | '.join(f'{geometric_mean(each):.3g} s' for each in times.values())} |")


if __name__ == "__main__":
    main()
