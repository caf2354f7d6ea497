"""Seeded families of pictures. The size is the number of rows, and there are twice as many columns."""

from typing import Any

import numpy as np

MAX_SIZE = 1000


def landscape(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Smooth waves with a little grain, like a photograph, in 256 levels at bandwidth 2."""
    row, column = np.mgrid[:size, : 2 * size] / size
    waves = sum(np.cos(down * row + across * column + shift) for down, across, shift in rng.uniform(-6, 6, (4, 3)))
    return {"image": np.rint(120 + 35 * waves + rng.normal(0, 6, row.shape)).clip(0, 255), "bandwidth": 2}


def icon(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Overlapping white boxes on black, at bandwidth 3."""
    image = np.zeros((size, 2 * size))
    for _ in range(size):
        top, left = rng.integers(size), rng.integers(2 * size)
        image[top : top + rng.integers(1, size // 2 + 2), left : left + rng.integers(1, 4)] = 1
    return {"image": image, "bandwidth": 3}


def noise(size: int, rng: np.random.Generator) -> dict[str, Any]:
    """Independent levels up to 15, in fractional time with any two rows together."""
    return {"image": rng.integers(0, 16, (size, 2 * size)), "timing": "fractional"}
