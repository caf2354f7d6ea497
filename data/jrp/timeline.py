"""An instance on its candidate periods alone, so that no method's work depends on the horizon.

A slot is a position among the candidate periods, and a window is a demand's first and last slot.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from optgap.data.jrp.instance import JrpInstance, JrpSolution

Window = tuple[int, int]


@dataclass(frozen=True)
class Timeline:
    periods: Sequence[int]
    windows: Mapping[str, Sequence[Window]]  # in order, for each retailer that has a demand

    @classmethod
    def of(cls, instance: JrpInstance) -> Self:
        """Every distinct demand, on the deadlines: an order can always wait for the next one."""
        spans = _spans(instance)
        periods = sorted({demand.deadline for demand in instance.demands})
        return cls(periods, {retailer: _in_slots(own, periods) for retailer, own in spans.items()})

    @classmethod
    def reduced(cls, instance: JrpInstance) -> Self:
        """Without redundant windows and periods. The optimum and the LP value stay the same."""
        spans = {retailer: innermost(own) for retailer, own in _spans(instance).items()}
        deadlines = sorted({deadline for own in spans.values() for _, deadline in own})
        # A deadline that is not the first after some release serves no more than the one before it.
        periods = sorted({deadlines[bisect_left(deadlines, release)] for own in spans.values() for release, _ in own})
        return cls(periods, {retailer: innermost(_in_slots(own, periods)) for retailer, own in spans.items()})

    def schedule(self, slots_of: Mapping[str, Iterable[int]]) -> JrpSolution:
        return JrpSolution(
            orders={retailer: tuple(self.periods[at] for at in sorted(set(own))) for retailer, own in slots_of.items()}
        )

    def best_schedule(self, warehouse_slots: Iterable[int]) -> JrpSolution:
        """The cheapest schedule within these warehouse orders, which must meet every window."""
        opened = sorted(warehouse_slots)
        return self.schedule({retailer: fewest_orders(own, opened) for retailer, own in self.windows.items()})


def innermost(windows: Iterable[Window]) -> list[Window]:
    """The windows that hold no other. Both their starts and their ends rise."""
    kept: list[Window] = []
    for first, last in sorted(windows, key=lambda window: (window[1], -window[0])):
        if not kept or first > kept[-1][0]:
            kept.append((first, last))
    return kept


def fewest_orders(windows: Iterable[Window], opened: Sequence[int] | None = None) -> list[int]:
    """The fewest slots that meet every window, each as late as it can be; among the sorted `opened` if given."""
    orders: list[int] = []
    for first, last in innermost(windows):
        if not orders or orders[-1] < first:
            orders.append(last if opened is None else opened[bisect_right(opened, last) - 1])
    return orders


def within(slots: Sequence[int], window: Window) -> Sequence[int]:
    """Those of the sorted slots that lie in the window."""
    return slots[bisect_left(slots, window[0]) : bisect_right(slots, window[1])]


def _spans(instance: JrpInstance) -> dict[str, list[Window]]:
    spans: dict[str, list[Window]] = {retailer: [] for retailer in instance.retailer_cost}
    for demand in instance.demands:
        spans[demand.retailer].append((demand.release, demand.deadline))
    return {retailer: own for retailer, own in spans.items() if own}


def _in_slots(spans: Iterable[Window], periods: Sequence[int]) -> list[Window]:
    return sorted({(bisect_left(periods, start), bisect_right(periods, end) - 1) for start, end in spans})
