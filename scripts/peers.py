"""Time optgap beside another library on the same files, and print a Markdown table. Needs the extra `bench`.

python scripts/peers.py prtpy FILE...
"""

import argparse
import time
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path

import pebble

import optgap


def timed(work: Callable[[], float]) -> tuple[float, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def ours(problem: str, method: str) -> Callable[[Path], tuple[float, float]]:
    def run(path: Path) -> tuple[float, float]:
        instance = optgap.load(problem, path)
        optgap.solve(optgap.load(problem), method)  # imports are not timed, on either side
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


CONTESTS = {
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
                    cells.append(f"over {args.time_limit:g} s")
            print(f"| {path.stem} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
