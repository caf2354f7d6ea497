"""A solution as a table: a row for each retailer's order."""

from typing import Any

from optgap.data.jrp.instance import JrpInstance, JrpSolution
from optgap.data.records import Sheet
from optgap.data.sources import Source
from optgap.data.tables.columns import Column
from optgap.data.tables.periods import read_periods
from optgap.data.tables.solutions import saved_names, solution_table


def to_sheet(solution: JrpSolution, instance: JrpInstance | None) -> Sheet:
    orders = solution.to_dict()["orders"]
    return ("retailer", "period"), [(retailer, period) for retailer, periods in orders.items() for period in periods]


def from_sheet(source: Source, instance: JrpInstance) -> dict[str, Any]:
    table = solution_table(source, Column("retailer", ("store", "name")), Column("period", ("date", "day", "week")))
    (periods,) = read_periods(table, ["period"], source.options.take("dates"))
    orders: dict[str, list[Any]] = {}
    for retailer, period in zip(saved_names(source, table, "retailer"), periods, strict=True):
        orders.setdefault(retailer, []).append(period)
    return {"orders": orders}
