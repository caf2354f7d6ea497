"""Upgradable networks from edge tables and graphs."""

from typing import Any

from optgap.data import fields
from optgap.data.graphs import Checks, read_undirected_edges
from optgap.data.sources import Source

_NUMBERS: Checks = {"weight": fields.number, "reduction": fields.amount, "cost": fields.amount}


def read(source: Source) -> dict[str, Any]:
    return {"edges": read_undirected_edges(source, _NUMBERS, spanning=True)}
