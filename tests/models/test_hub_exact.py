import itertools

import numpy as np
import pytest

import optgap
from tests.support import benchmark


@pytest.mark.parametrize(
    ("file", "fields", "published"),
    [
        ("ap/10.2", {"hubs": 3}, 136008.13),
        ("ap/10.2", {"hubs": 5}, 91105.37),
        ("ap/20.3", {}, 151533.08),
        ("ap/25.3", {}, 155256.32),
        ("ap/25.3", {"hubs": 5}, 123574.29),
        ("cab/cab25.txt", {"hubs": 2, "transfer": 0.2}, 1000.9068),
        ("cab/cab25.txt", {"hubs": 4, "transfer": 1}, 1211.2319),
    ],
)
def test_published_optima(file, fields, published):
    instance = optgap.load("hub", benchmark(file), **fields)
    result = optgap.solve(instance)
    per_unit = instance.flow.sum() if "cab" in file else 1
    assert result.status == "optimal" and result.objective / per_unit == pytest.approx(published, abs=0.01)


def by_exhaustive_search(distance, flow, hubs):
    nodes = range(len(distance))
    designs = (
        np.array(hub_of)
        for chosen in itertools.combinations(nodes, hubs)
        for hub_of in itertools.product(*([node] if node in chosen else chosen for node in nodes))
    )
    return min(
        (flow * (distance[nodes, h][:, None] + distance[np.ix_(h, h)] + distance[h, nodes])).sum() for h in designs
    )


@pytest.mark.parametrize("seed", range(24))
def test_a_poor_start_and_numbers_of_wildly_different_size(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    distance, flow = rng.integers(1, 50, (2, 7, 7)).astype(float)
    (distance, flow)[seed % 2][rng.random((7, 7)) < 0.2] *= [1, 1e6, 1e12][seed % 3]
    instance = optgap.load("hub", {"nodes": list("abcdefg"), "distance": distance, "flow": flow, "hubs": 3})
    poor = optgap.solve(instance, "star").solution
    monkeypatch.setattr("optgap.running._Attempt._start", lambda _: poor)
    optimum = by_exhaustive_search(distance, flow, 3)
    exact, compact = optgap.solve(instance), optgap.solve(instance, "compact")
    assert (exact.status, exact.objective) == ("optimal", pytest.approx(optimum, rel=1e-9))
    assert compact.bound <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("method", ["exact", "compact"])
def test_a_model_too_large_is_refused_with_advice(method):
    with pytest.raises(optgap.TooLargeError, match="use --method fast"):
        optgap.solve(optgap.generate("hub", size=400), method)


@pytest.mark.parametrize(
    "seed",
    [
        67,
        92,
    ],
)
def test_flows_on_which_highs_alone_calls_a_wrong_answer_optimal(seed):
    rng = np.random.default_rng(seed)
    distance, flow = rng.integers(0, 50, (2, 6, 6)).astype(float)
    flow[rng.random((6, 6)) < rng.random() / 2] *= 10.0 ** (rng.integers(4, 11) * rng.choice([-1, 1]))
    hubs = int(rng.integers(2, 4))
    instance = optgap.load("hub", {"nodes": list("abcdef"), "distance": distance, "flow": flow, "hubs": hubs})
    assert optgap.solve(instance, "compact").bound <= by_exhaustive_search(distance, flow, hubs) * (1 + 1e-9)
