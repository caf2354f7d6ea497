"""`exact` beside `compact`: on the same instances, and by how far each reaches."""

from collections.abc import Iterator
from pathlib import Path

import optgap
from sections.measuring import apart, header, row, solved

EXACT_LIMIT, COMPACT_LIMIT = 60, 12
REACH_BUDGET = 2
# Each problem's family, the size to start from, and the largest to try.
REACH = {
    "hub": ("postal", 10, 160),
    "jrp": ("uniform", 1000, 256_000),
    "lot-sizing": ("trucks", 16, 8192),
    "gos": ("graded", 12, 24_576),
    "mcei": ("roads", 8, 128),
    "oled": ("landscape", 4, 512),
    "airline": ("cities-tree", 8, 262_144),
    "mst-upgrade": ("budgeted", 20, 40_960),
}


def _instances(benchmarks: Path) -> Iterator[tuple[str, optgap.Instance]]:
    yield "hub AP20", optgap.load("hub", benchmarks / "ap/20.3")
    for problem in ("jrp", "lot-sizing", "gos", "mcei"):
        for path in sorted((benchmarks / "made").glob(f"{problem}-*.json"), key=lambda path: path.stat().st_size):
            yield path.stem, optgap.load(problem, path)
    crop = optgap.load("oled", benchmarks / "images/camera.png").image[:30, :120]
    yield "oled camera, 30 × 120, bandwidth 4, fractional", optgap.load("oled", crop, bandwidth=4, timing="fractional")
    cities = optgap.load("airline", benchmarks / "places/us-cities-top-1k.csv", columns={"city": "City+State"})
    largest = dict(sorted(cities.passengers.items(), key=lambda city: -city[1])[:100])
    yield "airline tree, 100 largest US cities", optgap.load("airline", {"passengers": largest}, tree=True)
    yield "mst-upgrade, 100 nodes, 400 edges", optgap.generate("mst-upgrade", "budgeted", size=100)


def exact_beside_compact(benchmarks: Path) -> None:
    header("Instance", "Optimum", "`exact`", "`compact`", "Speed-up", "`fast` ratio")
    for name, instance in _instances(benchmarks):
        exact, compact = (
            apart(solved, instance, "exact", EXACT_LIMIT),
            apart(solved, instance, "compact", COMPACT_LIMIT),
        )
        ratio = solved(instance, "fast").objective / exact.bound
        speed_up = f"{'' if compact.status == 'optimal' else 'over '}{compact.seconds / exact.seconds:.1f}"
        row(name, f"{exact.objective:.10g}", exact, compact, speed_up, f"{max(ratio, 1 / ratio):.4f}")


def _largest_proven(problem: str, method: str) -> str:
    family, size, most = REACH[problem]
    reached = "none"
    while size <= most:
        try:
            measured = solved(optgap.generate(problem, family, size=size), method, REACH_BUDGET)
        except optgap.TooLargeError:
            return reached
        if measured.status != "optimal" or measured.seconds > REACH_BUDGET:
            return reached
        reached, size = f"{size:,} ({measured.mebibytes:.0f} MiB)", 2 * size
    return f"at least {reached}"


def reach(_: Path) -> None:
    header("Problem", "Family", "`exact`", "`compact`")
    for problem, (family, *_) in REACH.items():
        row(problem, family, *(apart(_largest_proven, problem, method) for method in ("exact", "compact")))
