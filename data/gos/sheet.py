"""A solution as a table: each job with its machine."""

from typing import Any

from optgap.data.gos.instance import GosInstance, GosSolution
from optgap.data.records import Sheet
from optgap.data.sources import Source
from optgap.data.tables.columns import Column
from optgap.data.tables.solutions import read_assignment


def to_sheet(solution: GosSolution, instance: GosInstance | None) -> Sheet:
    return ("job", "machine"), list(solution.machine_of.items())


def from_sheet(source: Source, instance: GosInstance) -> dict[str, Any]:
    return {"machine_of": read_assignment(source, Column("job", ("name", "task")), Column("machine", ("worker",)))}
