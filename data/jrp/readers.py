"""Demands and retailers' costs from tables."""

from collections.abc import Mapping
from typing import Any

from optgap.data import fields
from optgap.data.errors import InputError, listing, quoted
from optgap.data.jrp.instance import check_window
from optgap.data.records import unvalidated
from optgap.data.sources import Source
from optgap.data.tables.columns import Column

_RETAILER = Column("retailer", ("store", "shop", "customer", "item", "name"))
_DEMANDS = (
    _RETAILER,
    Column("release", ("earliest", "start", "from")),
    Column("deadline", ("due", "latest", "end", "to")),
)
_COSTS = (_RETAILER, Column("cost", ("retailer_cost", "order_cost")))


def read(source: Source) -> dict[str, Any]:
    table = source.table(_DEMANDS)
    columns = table.names("retailer"), table.numbers("release", fields.whole), table.numbers("deadline", fields.whole)
    demands = []
    for row, retailer, release, deadline in zip(table.rows, *columns, strict=True):
        try:
            check_window(release, deadline)
        except ValueError as error:
            raise table.error(row, error) from None
        demands.append({"retailer": retailer, "release": release, "deadline": deadline})
    return {"demands": demands}


def read_retailer_cost(given: Any, instance: Mapping[str, Any]) -> Any:
    """Each retailer's cost, from one number for all or from rows of `retailer,cost`."""
    if isinstance(given, Mapping):
        return given
    retailers = dict.fromkeys(name for name in unvalidated(instance, "demands", "retailer", str) if name.strip())
    if not isinstance(given, Source):
        return dict.fromkeys(retailers, fields.argument("retailer_cost", given, fields.amount))
    costs = given.table(_COSTS).amounts_by_name("retailer", "cost")
    if missing := [quoted(retailer) for retailer in retailers if retailer not in costs]:
        raise InputError(f"{given.place}: no cost for the retailer {listing(missing)}")
    return costs
