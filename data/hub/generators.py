"""Seeded families of hub instances. The size is the number of nodes."""

import math
from typing import Any

import numpy as np

from optgap.data.hub.distances import euclidean


def uniform(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Points spread evenly over a square, with uniform flow: the paper's problem."""
    return {**_skeleton(size), "distance": euclidean(rng.uniform(0, 100, (size, 2)))}


def postal(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Clustered towns of uneven size, gravity flows, and a discount between hubs."""
    regions = rng.uniform(0, 100, (max(2, size // 5), 2))
    points = regions[rng.integers(len(regions), size=size)] + rng.normal(0, 8, (size, 2))
    population = rng.lognormal(0, 0.8, size)
    return {
        **_skeleton(size),
        "distance": euclidean(points),
        "flow": np.ceil(10 * np.outer(population, population) * rng.uniform(0.5, 1.5, (size, size))),
        "collection": 3,
        "transfer": 0.75,
        "distribution": 2,
    }


def asymmetric(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Random distances that are neither symmetric nor metric, with random flows."""
    distance = rng.integers(1, 100, (size, size))
    np.fill_diagonal(distance, 0)
    return {
        **_skeleton(size),
        "distance": distance,
        "flow": rng.integers(0, 10, (size, size)),
        "transfer": 0.5,
    }


def two_towns(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Two tight clusters far apart, and two hubs: near the star's worst case of 2(1 - 1/n)."""
    points = rng.uniform(0, 1, (size, 2))
    points[size // 2 :, 0] += 1000
    return {**_skeleton(size), "hubs": min(2, size), "distance": euclidean(points)}


def _skeleton(size: int) -> dict[str, Any]:
    return {"nodes": [f"n{number}" for number in range(1, size + 1)], "hubs": math.isqrt(size)}
