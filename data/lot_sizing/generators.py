"""Seeded families of lot-sizing instances. The size is the number of periods."""

from typing import Any

import numpy as np


def trucks(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Three retailers share batches of 100, with backlog allowed."""
    return {
        "demand": {f"r{number}": rng.integers(0, 41, size).tolist() for number in (1, 2, 3)},
        "setup_cost": rng.integers(150, 351, size).tolist(),
        "unit_cost": 2,
        "holding_cost": 1,
        "backlog_cost": 3,
        "capacity": 100,
    }


def lumpy(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Rare large demands, unlimited capacity and no backlog: the problem of Wagner and Whitin."""
    demand = rng.integers(1, 200, size) * (rng.random(size) < 0.6)
    return {"demand": {"r1": demand.tolist()}, "setup_cost": rng.integers(100, 400, size).tolist(), "holding_cost": 1}


def seasonal(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Fractional seasonal demand of two retailers, with costs and capacity that change each period."""
    season = 1 + 0.8 * np.sin(2 * np.pi * np.arange(size) / 12)
    return {
        "demand": {f"r{number}": np.round(season * rng.uniform(5, 25, size), 1).tolist() for number in (1, 2)},
        "setup_cost": rng.integers(40, 120, size).tolist(),
        "unit_cost": np.round(rng.uniform(0, 1, size), 2).tolist(),
        "holding_cost": np.round(rng.uniform(0.5, 1.5, size), 2).tolist(),
        "backlog_cost": np.round(rng.uniform(1, 3, size), 2).tolist(),
        "capacity": rng.integers(20, 80, size).tolist(),
    }
