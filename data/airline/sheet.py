"""A solution as a table: a row for each flight."""

from typing import Any

from optgap.data import fields
from optgap.data.airline.instance import AirlineInstance, AirlineSolution
from optgap.data.records import Sheet
from optgap.data.sources import Source
from optgap.data.tables.columns import Column
from optgap.data.tables.solutions import saved_names, solution_table


def to_sheet(solution: AirlineSolution, instance: AirlineInstance | None) -> Sheet:
    return ("u", "v", "seats"), [(flight.u, flight.v, flight.seats) for flight in solution.flights]


def from_sheet(source: Source, instance: AirlineInstance) -> dict[str, Any]:
    table = solution_table(source, Column("u", ("from",)), Column("v", ("to",)), Column("seats"))
    rows = zip(
        saved_names(source, table, "u"),
        saved_names(source, table, "v"),
        table.numbers("seats", fields.number),
        strict=True,
    )
    return {"flights": [{"u": u, "v": v, "seats": seats} for u, v, seats in rows]}
