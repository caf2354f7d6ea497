"""Measurements in fresh processes, and the tables that show them."""

import csv
import resource
import time
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import pebble

import optgap


class Measured(NamedTuple):
    status: str
    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        left = (
            "" if self.status == "optimal" else "no bound after " if self.gap is None else f"gap {self.gap:.2%} after "
        )
        return f"{left}{self.seconds:.3g} s, {self.mebibytes:.0f} MiB"


def apart(function: Callable[..., Any], *args: Any, timeout: float | None = None, **options: Any) -> Any:
    """Call in a process of its own, so that its peak memory is its own. Raises `TimeoutError`."""
    with pebble.ProcessPool(1, context=get_context("spawn")) as pool:
        return pool.schedule(function, args, options, timeout).result()


def peak_mebibytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # the figure below may be inherited from the parent
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def solved(instance: optgap.Instance, method: str, time_limit: float | None = None) -> Measured:
    result = optgap.solve(instance, method, time_limit=time_limit)
    return Measured(result.status, result.objective, result.bound, result.gap, result.seconds, peak_mebibytes())


def known_optima(benchmarks: Path, problem: str) -> list[dict[str, str]]:
    with (benchmarks / "optima.csv").open(newline="") as file:
        return [each for each in csv.DictReader(file) if each["problem"] == problem]


def header(*columns: str) -> None:
    print(f"\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}", flush=True)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
