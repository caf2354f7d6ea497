"""How the papers' algorithms, the readers and the judges grow, against their stated complexity."""

import json
import math
import tempfile
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import optgap
from sections.measuring import apart, header, row, solved, timed

# What a stated complexity makes of a size.
ORDERS: dict[str, Callable[[int], float]] = {
    "n": lambda n: n,
    "n log n": lambda n: n * math.log(n),
    "n^1.5": lambda n: n**1.5,
    "n²": lambda n: n**2,
    "n² log n": lambda n: n**2 * math.log(n),
}
# Family, usual size, the orders of reader and judge, and each algorithm's. A route in the plane has about √n edges.
PROBLEMS = {
    "hub": ("uniform", 150, "n²", "n²", {"star": "n²"}),
    "jrp": ("uniform", 3000, "n", "n log n", {}),
    "lot-sizing": ("trucks", 300, "n", "n", {"ghost": "n² log n", "dp": "n²", "silver-meal": "n"}),
    "gos": ("graded", 5000, "n", "n", {"greedy": "n log n"}),
    "mcei": ("roads", 600, "n", "n^1.5", dict.fromkeys(("tree-partition", "hassin", "shortest-paths"), "n^1.5")),
    "oled": ("landscape", 50, "n²", "n²", {"single-line": "n²"}),
    "airline": ("cities", 5000, "n", "n", {"network": "n", "tree": "n"}),
    "mst-upgrade": ("unbudgeted", 1500, "n", "n log n", {"mst": "n log n"}),
}


def _cost(work: Callable[[], object]) -> tuple[float, int]:
    seconds = min(timed(work)[1] for _ in range(5))
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def _costs(problem: str, size: int) -> dict[str, tuple[float, int]]:
    family, *_, methods = PROBLEMS[problem]
    instance = optgap.generate(problem, family, size=size)
    solution = optgap.solve(instance, next(iter(methods), "fast")).solution
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance.json")
        path.write_text(json.dumps(instance.to_dict()))
        costs = {"reader": _cost(lambda: optgap.load(problem, path))}
    costs["judge"] = _cost(lambda: optgap.check(instance, solution))
    return costs | {method: _cost(lambda method=method: optgap.solve(instance, method)) for method in methods}


def tenfold(_: Path) -> None:
    header("Problem", "Part", "Stated", "Sizes", "Time at the larger", "Time / stated growth", "Memory / stated growth")
    for problem, (_, size, reader, judge, methods) in PROBLEMS.items():
        small, large = apart(_costs, problem, size), apart(_costs, problem, 10 * size)
        for part, order in {"reader": reader, "judge": judge, **methods}.items():
            stated = ORDERS[order](10 * size) / ORDERS[order](size)
            excess = (f"{after / before / stated:.2f}" for before, after in zip(small[part], large[part], strict=True))
            row(problem, part, order, f"{size:,} to {10 * size:,}", f"{large[part][0]:.2g} s", *excess)


def _generated(problem: str, family: str, size: int, method: str) -> object:
    measured = solved(optgap.generate(problem, family, size=size), method)
    return f"{measured.status} | {measured.seconds:.3g} s | {measured.mebibytes:.0f} MiB"


def a_million(_: Path) -> None:
    header("Method", "Instance", "Status", "Time, with the judge", "Peak memory")
    row("airline `network`", "1,000,000 cities", apart(_generated, "airline", "cities", 10**6, "network"))
    row("mst-upgrade `mst`", "1,000,000 edges", apart(_generated, "mst-upgrade", "unbudgeted", 250_000, "mst"))
    row("gos `fast`", "100,000 jobs", apart(_generated, "gos", "graded", 100_000, "fast"))
    row("mcei `fast`", "10,000 nodes", apart(_generated, "mcei", "roads", 10_000, "fast"))
