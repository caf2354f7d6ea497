"""Seeded families of cable networks. The size is the number of nodes."""

from itertools import pairwise
from typing import Any

import numpy as np

MAX_SIZE = 200_000


def roads(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Points joined to their nearest neighbours; half are sources, with up to 12 for cables of 20."""
    return {**_nearby_graph(size, rng), "capacity": 20, "demand": _demands(size, size // 2, 1, 12, rng)}


def steiner(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """The same graphs, with one cable enough for all sources: the Steiner tree problem."""
    return {**_nearby_graph(size, rng), "capacity": size, "demand": _demands(size, (size + 2) // 4, 1, 1, rng)}


def remote(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A random tree far from the sink, with demands of a quarter to half a cable: packing decides the cost."""
    edges = [{"u": f"n{node + 1}", "v": f"n{rng.integers(1, node) + 1}", "weight": 1} for node in range(2, size)]
    edges += [{"u": "n1", "v": f"n{node + 1}", "weight": int(rng.integers(40, 50))} for node in range(1, size)]
    return {"edges": edges, "sink": "n1", "capacity": 28, "demand": _demands(size, size - 1, 7, 14, rng)}


def _nearby_graph(size: int, rng: np.random.Generator) -> dict[str, Any]:
    from scipy.spatial import KDTree

    points = rng.uniform(0, 25 * np.sqrt(size), (size, 2))
    nearest = KDTree(points).query(points, k=4)[1]
    pairs = {(min(u, v), max(u, v)) for u, row in enumerate(nearest.tolist()) for v in row if u != v < size}
    # A snake through horizontal strips keeps the graph connected.
    strip = (points[:, 1] // 50).astype(int)
    snake = np.lexsort((points[:, 0] * (-1) ** strip, strip)).tolist()
    pairs |= {(min(u, v), max(u, v)) for u, v in pairwise(snake)}
    edges = [
        {"u": f"n{u + 1}", "v": f"n{v + 1}", "weight": 1 + int(np.hypot(*(points[u] - points[v])))}
        for u, v in sorted(pairs)
    ]
    return {"edges": edges, "sink": "n1"}


def _demands(size: int, count: int, least: int, most: int, rng: np.random.Generator) -> dict[str, int]:
    sources = np.sort(rng.permutation(np.arange(2, size + 1))[:count])
    return {f"n{node}": int(rng.integers(least, most + 1)) for node in sources}
