import pytest
from hypothesis import given, settings

import optgap
from tests.conformance.profiles.lot_sizing import instances
from tests.support import benchmark


def lots(demand, **fields):
    return optgap.load("lot-sizing", {"demand": demand, "setup_cost": 10, "holding_cost": 1, **fields})


def test_silver_meal_stops_when_the_cost_a_period_would_rise():
    # From period 2 the averages are 10, 7, 14/3 and then 29/4.
    assert optgap.solve(lots({"a": [0, 5, 4, 0, 5, 1]}), "silver-meal").solution.orders == (0, 9, 0, 0, 6, 0)


def test_silver_meal_counts_each_batch():
    assert optgap.solve(lots({"a": [5, 4]}, capacity=5), "silver-meal").solution.orders == (5, 4)


def test_shares_worked_by_hand():
    # Half of a setup is 5. Period 1 is paid when 4t + 2(t − 1) = 5, at 7/6; period 2 when 2t + 4(t − 2) = 5, later.
    shares = optgap.cost_shares(lots({"a": [4, 0], "b": [0, 2]}, backlog_cost=2))
    assert shares.shares == pytest.approx({"a": 4 * 7 / 6, "b": 2 * 7 / 6})
    assert (shares.plan_cost, shares.guarantee, shares.recovery) == (12, 12, pytest.approx(7 / 12))


@settings(max_examples=150)
@given(instances())
def test_shares_are_cross_monotonic_competitive_and_recover_their_part(fields):
    instance = optgap.load("lot-sizing", fields)
    together, slack = optgap.cost_shares(instance), 1 + 1e-9
    assert together.total <= optgap.solve(instance).objective * slack
    if together.guarantee is not None:
        assert together.plan_cost <= together.guarantee * together.total * slack
    for leaver in fields["demand"]:
        if rest := {name: series for name, series in fields["demand"].items() if name != leaver}:
            without = optgap.cost_shares(optgap.load("lot-sizing", fields, demand=rest))
            assert all(together.shares[name] <= share * slack for name, share in without.shares.items())


def test_without_backlog_the_shares_come_without_a_guarantee(cli):
    shares = cli("share", "lot-sizing", "--backlog-cost", "null", "--json").json
    assert shares["guarantee"] is None and "backlog is not allowed" in shares["message"]
    assert 0 < shares["recovery"] == shares["total"] / shares["plan_cost"] <= 1
    assert cli("share", "hub").status == 2


@pytest.mark.parametrize(("periods", "optimum"), [(52, 15902), (104, 30347), (365, 107745)])
def test_exact_and_fast_on_long_horizons(periods, optimum):
    comparison = optgap.compare(optgap.load("lot-sizing", benchmark(f"made/lot-sizing-{periods}.json")), ["fast"])
    assert comparison.optimum == optimum and comparison.results[0].ratio <= 1.01
