import itertools

import numpy as np
import pyomo.environ as pyo
import pytest

import optgap
from tests.support import benchmark


@pytest.mark.parametrize("method", ["exact", "compact", "dp"])
def test_the_example_of_wagner_and_whitin(method):
    path = benchmark("lot-sizing/wagner-whitin.csv")
    result = optgap.solve(optgap.load("lot-sizing", path, columns={"holding_cost": "inventory_cost"}), method)
    assert (result.status, result.objective) == ("optimal", 864)


@pytest.mark.parametrize("seed", range(30))
def test_prohibitive_costs_and_little_memory_against_exhaustive_search(seed, monkeypatch):
    monkeypatch.setattr("optgap.models.lot_sizing.levels._STORED_CELLS", 1)
    rng = np.random.default_rng(seed)
    demand, capacity = rng.integers(0, 3, 5), rng.integers(1, 5, 5)
    setup, unit, holding, backlog = costs = np.where(rng.random((4, 5)) < 0.2, 1e18, rng.uniform(0, 5, (4, 5)))
    orders = np.array(list(itertools.product(range(demand.sum() + 1), repeat=4)))
    orders = np.c_[orders, demand.sum() - orders.sum(axis=1)][orders.sum(axis=1) <= demand.sum()]
    stock = np.cumsum(orders - demand, axis=1)
    cost = np.ceil(orders / capacity) @ setup + orders @ unit + stock.clip(0) @ holding + (-stock).clip(0) @ backlog
    fields = dict(zip(("setup_cost", "unit_cost", "holding_cost", "backlog_cost"), costs, strict=True))
    result = optgap.solve(optgap.load("lot-sizing", {"demand": {"a": demand}, "capacity": capacity, **fields}))
    assert result.objective == pytest.approx(cost.min(), rel=1e-9) == result.bound


@pytest.mark.parametrize("method", ["exact", "compact"])
def test_the_solvers_tolerance_does_not_stretch_a_batch(method):
    fields = {"demand": {"a": [50_000_000, 50_000_001]}, "setup_cost": 1, "holding_cost": 0, "capacity": 10**8}
    assert optgap.solve(optgap.load("lot-sizing", fields), method).objective == 2


def test_a_users_constraint_on_quantities_shapes_the_plan():
    instance = optgap.load("lot-sizing", {"demand": {"a": [4, 4]}, "setup_cost": 0, "holding_cost": 1})
    model = optgap.build_model(instance)
    model.small = pyo.Constraint(expr=4 * model.supply[2, 2] <= 2.5)
    result = optgap.solve(instance, model=model)
    assert (result.status, result.solution.orders) == ("optimal", (5.5, 2.5))
