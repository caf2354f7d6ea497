"""The judge of order schedules, written from the problem's definition."""

from bisect import bisect_left, bisect_right

from optgap.data.jrp.instance import JrpInstance, JrpSolution
from optgap.data.numbers import exact, plain
from optgap.data.records import Description, Verdict


def evaluate(instance: JrpInstance, solution: JrpSolution) -> Verdict:
    orders = {retailer: sorted(set(periods)) for retailer, periods in solution.orders.items()}
    violations = [f"{name} is not a retailer" for name in orders if name not in instance.retailer_cost]
    for demand in instance.demands:
        periods = orders.get(demand.retailer, [])
        if bisect_left(periods, demand.release) == bisect_right(periods, demand.deadline):
            violations.append(
                f"retailer {demand.retailer} has no order between release {demand.release} "
                f"and deadline {demand.deadline}"
            )
    if violations:
        return Verdict(violations=violations)

    cost = exact(instance.warehouse_cost) * len(set().union(*orders.values()))
    cost += sum(exact(instance.retailer_cost[retailer]) * len(periods) for retailer, periods in orders.items())
    return Verdict(plain(cost))


def describe(instance: JrpInstance, solution: JrpSolution) -> Description:
    ordering: dict[int, list[str]] = {}
    for retailer in instance.retailer_cost:
        for period in set(solution.orders.get(retailer, ())):
            ordering.setdefault(period, []).append(retailer)
    return Description(
        f"Warehouse orders: {len(ordering)}. Retailer orders: {sum(map(len, ordering.values()))}.",
        ("Period", "Orders", "Retailers"),
        [(period, len(retailers), "; ".join(retailers)) for period, retailers in sorted(ordering.items())],
    )
