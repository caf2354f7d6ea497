"""A solution as a table: each node with its hub."""

from typing import Any

from optgap.data.hub.instance import HubInstance, HubSolution
from optgap.data.records import Sheet
from optgap.data.sources import Source
from optgap.data.tables.columns import Column
from optgap.data.tables.solutions import read_assignment


def to_sheet(solution: HubSolution, instance: HubInstance | None) -> Sheet:
    return ("node", "hub"), list(solution.hub_of.items())


def from_sheet(source: Source, instance: HubInstance) -> dict[str, Any]:
    return {"hub_of": read_assignment(source, Column("node", ("name", "city", "depot")), Column("hub"))}
