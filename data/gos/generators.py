"""Seeded families of allocation instances. The size is the number of jobs."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def graded(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Sizes up to 1,000 in three grades, and four jobs a machine."""
    machine_grades = np.resize([1, 2, 1, 3], max(2, size // 4))
    return _instance(machine_grades, rng.integers(1, 1001, size), rng.choice([1, 2, 3, 3], size))


def partition(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """One grade and three jobs a machine: multiway number partitioning where it is hard."""
    return _instance(np.ones(max(2, size // 3), int), rng.integers(1, 1001, size), np.ones(size, int))


def skewed(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Fractional sizes, a few of them far larger than the rest, on three machines of their own grades."""
    sizes = np.round(rng.lognormal(1, 1, size), 2)
    return _instance([1, 2, 3], sizes, rng.choice([1, 2, 3, 3], size))


def _instance(machine_grades: ArrayLike, sizes: ArrayLike, job_grades: ArrayLike) -> dict[str, Any]:
    machines = enumerate(np.asarray(machine_grades).tolist(), 1)
    jobs = enumerate(zip(np.asarray(sizes).tolist(), np.asarray(job_grades).tolist(), strict=True), 1)
    return {
        "machines": [{"name": f"m{number}", "grade": grade} for number, grade in machines],
        "jobs": [{"name": f"j{number}", "size": size, "grade": grade} for number, (size, grade) in jobs],
    }
