"""Demands with deadlines, and a schedule of orders for them."""

from typing import ClassVar, Self

from pydantic import Field, model_validator

from optgap.data.errors import quoted
from optgap.data.fields import Amount, ByName, Name, Whole
from optgap.data.records import Instance, Record, Solution


def check_window(release: int, deadline: int) -> None:
    if deadline < release:
        raise ValueError(f"the deadline {deadline} is before the release {release}")


class Demand(Record):
    retailer: Name
    release: Whole
    deadline: Whole

    @model_validator(mode="after")
    def _check_window(self) -> Self:
        check_window(self.release, self.deadline)
        return self


class JrpInstance(Instance):
    problem: ClassVar[str] = "jrp"

    warehouse_cost: Amount = Field(description="cost of each period with any order, as in --warehouse-cost 100")
    retailer_cost: ByName[Amount] = Field(description="each retailer's cost of an order: --retailer-cost NUMBER|FILE")
    demands: tuple[Demand, ...] = Field(description="a list of {retailer, release, deadline}, in whole periods")

    @model_validator(mode="after")
    def _check_retailers(self) -> Self:
        for position, demand in enumerate(self.demands, 1):
            if demand.retailer not in self.retailer_cost:
                raise ValueError(
                    f"demands, entry {position}: the retailer {quoted(demand.retailer)} has no cost in retailer_cost"
                )
        return self


class JrpSolution(Solution):
    orders: ByName[tuple[Whole, ...]] = Field(description="the periods in which each retailer orders")
