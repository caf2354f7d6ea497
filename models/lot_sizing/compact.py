"""Formulation (2) of Yang, Wang and Xu: lot sizing as soft-capacitated facility location."""

import math
from typing import Any

import pyomo.environ as pyo

from optgap.data.lot_sizing.instance import LotSizingInstance, LotSizingSolution
from optgap.data.numbers import exact
from optgap.data.run import Run
from optgap.models.formulation import Formulation, Model
from optgap.models.lot_sizing.filling import fill_batches
from optgap.models.lot_sizing.rates import Quantities, Rates


def build(instance: LotSizingInstance, run: Run) -> Model:
    rates, quantities = Rates.of(instance), Quantities.of(instance)
    periods = range(1, instance.horizon + 1)
    demand = {period: amount for period, amount in zip(periods, rates.demand.tolist(), strict=True) if amount}
    supply_cost = {order: dict(zip(periods, rates.supply_cost(order - 1).tolist(), strict=True)) for order in periods}
    served = {order: [due for due in demand if math.isfinite(supply_cost[order][due])] for order in periods}
    most_batches = quantities.batches([sum(quantities.demand)] * instance.horizon)

    model = pyo.ConcreteModel("lot_sizing")
    model.periods = pyo.Set(initialize=periods)
    model.links = pyo.Set(dimen=2, initialize=[(order, due) for order in periods for due in served[order]])
    batches = model.batches = pyo.Var(
        model.periods, domain=pyo.NonNegativeIntegers, bounds=lambda _, order: (0, most_batches[order - 1])
    )
    # supply[order, due]: the part of one period's demand that is ordered in another.
    supply = model.supply = pyo.Var(model.links, bounds=(0, 1), dense=False)

    def demand_met(_: Model, due: int) -> Any:
        run.check()
        return sum(supply[order, due] for order in periods if (order, due) in model.links) >= 1

    def only_if_ordering(_: Model, order: int, due: int) -> Any:
        run.check()
        return supply[order, due] <= batches[order]

    def within_capacity(_: Model, order: int) -> Any:
        run.check()
        capacity = float(rates.capacity[order - 1])
        if not served[order] or math.isinf(capacity):
            return pyo.Constraint.Skip
        return sum(demand[due] / capacity * supply[order, due] for due in served[order]) <= batches[order]

    def cost_of(order: int) -> Any:
        run.check()
        supplies = sum(demand[due] * supply_cost[order][due] * supply[order, due] for due in served[order])
        return float(rates.setup[order - 1]) * batches[order] + supplies

    model.demand_met = pyo.Constraint(list(demand), rule=demand_met)
    model.only_if_ordering = pyo.Constraint(model.links, rule=only_if_ordering)
    model.within_capacity = pyo.Constraint(model.periods, rule=within_capacity)
    model.cost = pyo.Objective(expr=pyo.quicksum(map(cost_of, periods)))
    return model


def decode(instance: LotSizingInstance, model: Model) -> LotSizingSolution:
    """The solver's quantities carry its tolerances, so they are worked out again from its batches."""
    quantities = Quantities.of(instance)
    batches = [round(variable.value) for variable in model.batches.values()]
    return quantities.solution(fill_batches(instance, quantities, batches))


def decode_as_solved(instance: LotSizingInstance, model: Model) -> LotSizingSolution:
    """The solver's own quantities, since a user's constraints may have shaped them."""
    orders = [0.0] * instance.horizon
    for (order, due), part in model.supply.items():
        orders[order - 1] += part.value * instance.total_demand[due - 1]
    return LotSizingSolution(orders=tuple(float(f"{order:.14g}") for order in orders))


def encode(instance: LotSizingInstance, solution: LotSizingSolution, model: Model) -> None:
    quantities = Quantities.of(instance)
    orders = [round(exact(order) / quantities.unit) for order in solution.orders]
    for variable, count in zip(model.batches.values(), quantities.batches(orders), strict=True):
        variable.set_value(count, skip_validation=True)


COMPACT = Formulation(lambda instance: 4 * instance.horizon**2, build, decode, encode, decode_as_solved)
