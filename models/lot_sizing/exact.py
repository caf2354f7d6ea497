"""Exact lot sizing: a dynamic programme where the quantities allow one, and the compact model otherwise."""

from collections.abc import Callable
from itertools import accumulate

import numpy as np

from optgap.data.lot_sizing.instance import LotSizingInstance, LotSizingSolution
from optgap.data.run import Answer, Run, Stopped
from optgap.models.lot_sizing.compact import COMPACT
from optgap.models.lot_sizing.levels import Stage, cheapest_orders
from optgap.models.lot_sizing.rates import Quantities, Rates
from optgap.models.lot_sizing.uncapacitated import cheapest_suppliers

_MOST_LEVELS = 2_000_000
_MOST_CELLS = 2_000_000_000


def exact(instance: LotSizingInstance, run: Run, start: Callable[[], LotSizingSolution]) -> Answer[LotSizingSolution]:
    rates, quantities = Rates.of(instance), Quantities.of(instance)
    supplier, ceiling = cheapest_suppliers(rates)
    if instance.capacity is None or ceiling == 0:
        return Answer(quantities.solution(quantities.orders_from(supplier)), ceiling)
    total = sum(quantities.demand)
    if total > _MOST_LEVELS or total * instance.horizon > _MOST_CELLS:
        return COMPACT.solve(instance, run, start)

    # No optimal plan pays a rate above the ceiling. Capping those keeps them from swamping the others' digits.
    unit = float(quantities.unit)
    costs = np.minimum([rates.setup, unit * rates.unit, unit * rates.holding, unit * rates.backlog], 2 * ceiling)
    stages = [
        Stage(demanded if instance.backlog_cost is None else 0, total, demanded, capacity, *cost)
        for demanded, capacity, cost in zip(accumulate(quantities.demand), quantities.capacity, costs.T, strict=True)
    ]
    try:
        orders, optimum = cheapest_orders(stages, run)
    except Stopped:
        return Answer(start(), ceiling / 2)
    return Answer(quantities.solution(orders), optimum)
