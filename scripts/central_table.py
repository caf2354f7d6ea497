"""For every heuristic: its guarantee, its ratios on random instances, and the worst that a hunt finds in the same time.

python scripts/central_table.py --seconds 20 --workers 2
"""

import argparse
import itertools
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from catalogue import problems

import optgap

SIZES = {"jrp": 12, "oled": 4}
DEFAULT_SIZE = 8
SEEDS_OF_A_RANDOMISED_METHOD = 6


def sampled_ratios(problem: str, method: dict, families: list[str], size: int, seconds: float) -> list[float]:
    """On the instances where the method, and its guarantee if it has one, applies."""
    is_random = method["guarantee"] and method["guarantee"]["kind"] == "expected"
    ratios, deadline = [], time.monotonic() + seconds
    for seed, family in enumerate(itertools.cycle(families)):
        if time.monotonic() > deadline:
            break
        instance = optgap.generate(problem, family, size=size, seed=seed)
        try:
            runs = [
                optgap.solve(instance, method["name"], seed=at)
                for at in range(SEEDS_OF_A_RANDOMISED_METHOD if is_random else 1)
            ]
        except optgap.InputError:
            continue
        if runs[0].guarantee or not method["guarantee"]:
            exact = optgap.solve(instance, time_limit=seconds)
            if exact.status == "optimal" and min(exact.objective, runs[0].objective) > 0:
                ratio = statistics.mean(run.objective for run in runs) / exact.objective
                ratios.append(max(ratio, 1 / ratio))
    return ratios


def row(about: dict, method: dict, seconds: float) -> str:
    problem, size = about["problem"], SIZES.get(about["problem"], DEFAULT_SIZE)
    families = [family["name"] for family in about["families"] if not family["tight"]]
    ratios = sampled_ratios(problem, method, families, size, seconds)
    find = optgap.hunt(problem, method["name"], size=size, time_limit=seconds)
    if find.ratio is None or find.guarantee_broken:
        return f"FAULT: {find.to_dict()}"
    guarantee = method["guarantee"]
    stated = guarantee["formula"] + ", expected" * (guarantee["kind"] == "expected") if guarantee else "none"
    figures = f"{len(ratios)} | {statistics.mean(ratios):.3f} | {max(ratios):.3f} | {find.ratio:.3f}"
    return f"| {problem} | `{method['name']}` | {stated} | {figures} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problem", action="append", help="default: all")
    parser.add_argument("--seconds", type=float, default=20, help="for the sampling, and again for the hunt")
    parser.add_argument("--workers", type=int, default=1)
    args = parser.parse_args()

    print("| Problem | Method | Guarantee | Instances sampled | Mean | Worst sampled | Worst hunted |")
    print("|---|---|---|---|---|---|---|")
    with ProcessPoolExecutor(args.workers, get_context("spawn")) as pool:
        rows = [
            pool.submit(row, problems()[name], method, args.seconds)
            for name in args.problem or problems()
            for method in problems()[name]["methods"]
            if method["name"] not in ("exact", "compact")
        ]
        for each in rows:
            print(each.result(), flush=True)


if __name__ == "__main__":
    main()
