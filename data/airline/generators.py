"""Seeded families of airline instances. The size is the number of cities, and at least two are made."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def cities(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Any network on populations with a heavy tail, around 100,000."""
    return _instance(np.ceil(rng.lognormal(11.5, 1, max(2, size))).astype(np.int64), tree=False)


def cities_tree(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A tree on the same populations."""
    return cities(size, rng) | {"tree": True}


def similar_tree(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A tree on cities of 500 to 1,000 passengers, which leave no small ones to even out the two sides."""
    return _instance(rng.integers(500, 1001, max(2, size)), tree=True)


def light_tree(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """A tree on cities of 1 to 3 passengers, where staying connected costs seats."""
    return _instance(rng.integers(1, 4, max(2, size)), tree=True)


def _instance(passengers: NDArray[np.int64], *, tree: bool) -> dict[str, Any]:
    return {"passengers": {f"c{number}": each for number, each in enumerate(passengers.tolist(), 1)}, "tree": tree}
