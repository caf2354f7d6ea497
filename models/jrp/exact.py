"""The proof: settle what the forced periods decide, and solve the rest in independent blocks of time."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from optgap.data import numbers
from optgap.data.jrp.instance import JrpInstance, JrpSolution
from optgap.data.jrp.timeline import Timeline, Window, fewest_orders, within
from optgap.data.numbers import Exact
from optgap.data.run import Answer, Run, Stopped
from optgap.models.formulation import check_size
from optgap.models.jrp.compact import nonzeros, order_model
from optgap.models.solver.program import Program

_LEAST_BLOCK = 200  # windows; smaller blocks are solved together, as each solve has a fixed cost


@dataclass(frozen=True)
class _Chain:
    """Windows of one retailer that overlap one after another, and none of its others."""

    retailer: str
    windows: list[Window]


def exact(instance: JrpInstance, run: Run, start: Callable[[], JrpSolution]) -> Answer[JrpSolution]:
    timeline = Timeline.reduced(instance)
    started = {period for periods in start().orders.values() for period in periods}
    # `fast` works on the same timeline, so each of its periods is a slot.
    incumbent = [slot for slot, period in enumerate(timeline.periods) if period in started]
    search = _Search(instance, timeline, run)

    bound = numbers.exact(instance.warehouse_cost) * len(search.paid)
    unsettled = []
    for chain in _chains(timeline):
        if search.is_settled(chain):
            bound += search.retailer_cost([chain])
        else:
            unsettled.append(chain)

    opened = set(search.paid)
    for block in _blocks(unsettled):
        span = block[0].windows[0][0], max(chain.windows[-1][1] for chain in block)
        slots, block_bound = search.solve(block, within(incumbent, span))
        opened.update(slots)
        bound += block_bound
    return Answer(timeline.best_schedule(opened), numbers.plain(bound))


class _Search:
    def __init__(self, instance: JrpInstance, timeline: Timeline, run: Run) -> None:
        self._instance, self._timeline, self._run = instance, timeline, run
        # The slots in which some optimum has a warehouse order whatever else it does.
        forced = {first for own in timeline.windows.values() for first, last in own if first == last}
        self.paid = sorted(forced) if instance.warehouse_cost else list(range(len(timeline.periods)))
        self._paid_periods = {timeline.periods[slot] for slot in self.paid}

    def retailer_cost(self, chains: Sequence[_Chain], opened: Sequence[int] | None = None) -> Exact:
        costs = self._instance.retailer_cost
        return sum(numbers.exact(costs[each.retailer]) * len(fewest_orders(each.windows, opened)) for each in chains)

    def is_settled(self, chain: _Chain) -> bool:
        """Whether the paid slots serve the chain as cheaply as any could."""
        if not all(within(self.paid, window) for window in chain.windows):
            return False
        return self.retailer_cost([chain], self.paid) == self.retailer_cost([chain])

    def solve(self, block: Sequence[_Chain], opened: Sequence[int]) -> tuple[Sequence[int], Exact]:
        """Improve on the slots `opened`. Returns the best slots, and a bound on the block's cost."""
        unserved = [window for chain in block for window in chain.windows if not within(self.paid, window)]
        bound = numbers.exact(self._instance.warehouse_cost) * len(fewest_orders(unserved)) + self.retailer_cost(block)
        cost = self._cost(block, opened)
        if cost > bound and not self._run.stopped:
            with suppress(Stopped):
                found, proved = self._solve_model(block, opened)
                if found is not None and self._cost(block, found) < cost:
                    opened = found
                if proved is not None:
                    bound = max(bound, Fraction(proved))
        return opened, bound

    def _cost(self, block: Sequence[_Chain], opened: Sequence[int]) -> Exact:
        unpaid = sum(self._timeline.periods[slot] not in self._paid_periods for slot in opened)
        return numbers.exact(self._instance.warehouse_cost) * unpaid + self.retailer_cost(block, opened)

    def _solve_model(self, block: Sequence[_Chain], opened: Sequence[int]) -> tuple[list[int] | None, float | None]:
        periods = self._timeline.periods
        windows: dict[str, list[Window]] = {}
        for chain in block:
            windows.setdefault(chain.retailer, []).extend(chain.windows)
        part = Timeline(periods, windows)
        check_size(nonzeros(part), "the model of one block of time")
        model = order_model(self._instance, part, self._run, self._paid_periods)
        for retailer, own in windows.items():
            for slot in fewest_orders(own, opened):
                model.order[retailer, periods[slot]].value = 1
                if periods[slot] in model.periods:
                    model.warehouse_order[periods[slot]].value = 1

        program = Program(model, self._run.side_run())
        start = program.current_values()
        # The LP is most often integral, and then far quicker than the same proof by branch and bound.
        outcome = program.solve(relax=True)
        bound = outcome.bound if outcome.status == "optimal" else None
        if bound is None or outcome.values is None or (outcome.values != outcome.values.round()).any():
            outcome = program.solve(start=start)
            bound = max((each for each in (bound, outcome.bound) if each is not None), default=None)
        if outcome.values is None:
            return None, bound
        program.load(outcome.values)
        used = {period for (_, period), placed in model.order.items() if placed.value > 0.5}
        return sorted(bisect_left(periods, period) for period in used), bound


def _chains(timeline: Timeline) -> Iterator[_Chain]:
    for retailer, windows in timeline.windows.items():
        chain: list[Window] = []
        for window in windows:
            if chain and window[0] > chain[-1][1]:
                yield _Chain(retailer, chain)
                chain = []
            chain.append(window)
        yield _Chain(retailer, chain)


def _blocks(chains: Sequence[_Chain]) -> Iterator[list[_Chain]]:
    """Groups of chains, in order of time, such that no two groups share a slot."""
    block: list[_Chain] = []
    size, end = 0, -1
    for chain in sorted(chains, key=lambda chain: chain.windows[0]):
        if size >= _LEAST_BLOCK and chain.windows[0][0] > end:
            yield block
            block, size = [], 0
        block.append(chain)
        size, end = size + len(chain.windows), max(end, chain.windows[-1][1])
    if block:
        yield block
