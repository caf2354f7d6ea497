import numpy as np
import pytest

import optgap
from tests.support import benchmark


def on_a_line(*positions, **fields):
    at = np.array(positions)
    return optgap.load("hub", {"nodes": list("abcdefgh"[: len(at)]), "distance": abs(at[:, None] - at), **fields})


def test_star_attaches_all_to_the_median_and_opens_the_farthest_nodes():
    result = optgap.solve(on_a_line(0, 4, 5, 7, 20, hubs=3), "star")
    assert result.solution.hub_of == {"a": "a", "b": "c", "c": "c", "d": "c", "e": "e"}
    assert result.guarantee == 2


def test_two_towns_come_near_the_stars_worst_case():
    (star,) = optgap.compare(optgap.generate("hub", "two-towns", size=8), ["star"]).results
    assert 1.74 < star.ratio <= 2 * (1 - 1 / 8)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"transfer": 0.5}, "factors differ"),
        ({"flow": [[0, 1, 1], [1, 0, 2], [1, 1, 0]]}, "not uniform"),
        ({"distance": [[0, 1, 3], [1, 0, 1], [3, 1, 0]]}, "a to c is shorter through b"),
        ({"distance": [[0, 1, 2], [2, 0, 1], [2, 1, 0]]}, "between a and b differs by direction"),
        ({"distance": [[0, 1, 2], [1, 1, 1], [2, 1, 0]]}, "from b to itself"),
    ],
)
def test_the_guarantee_is_absent_with_its_reason(fields, reason):
    result = optgap.solve(on_a_line(0, 1, 2, hubs=1, **fields), "star")
    assert result.guarantee is None and reason in result.message


def test_the_guarantee_allows_for_rounded_distances_and_any_uniform_flow():
    cab = optgap.load("hub", benchmark("cab/cab25.txt"), hubs=3, flow=7 * (1 - np.eye(25)))
    assert optgap.solve(cab, "star").guarantee == 2


def test_replacing_computed_distances_brings_the_metric_test_back():
    distance = np.array(optgap.load("hub").distance)
    distance[0, 1] = distance[1, 0] = 1e6
    assert optgap.solve(optgap.load("hub", distance=distance), "star").guarantee is None


@pytest.mark.parametrize(("file", "hubs", "published"), [("ap/50.3", 5, 132366.95), ("ap/100.3", 20, 80270.96)])
def test_fast_comes_close_to_published_optima(file, hubs, published):
    assert optgap.solve(optgap.load("hub", benchmark(file), hubs=hubs), "fast").objective <= published * 1.001
