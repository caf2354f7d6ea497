"""Branch and cut for hub location. It is right for any distances and flows."""

import heapq
import itertools
import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from optgap.data.errors import TooLargeError
from optgap.data.fields import Floats, Indices
from optgap.data.hub.instance import HubInstance, HubSolution
from optgap.data.run import Answer, Run, Stopped
from optgap.models.hub.compact import COMPACT
from optgap.models.hub.potentials import Mask
from optgap.models.hub.relaxation import Relaxation

MAX_NODES = 250

_CLOSED = 2e-10  # the relative gap at which a branch is closed
_SAFETY = 1e-7  # the relative margin on reduced costs, which are less accurate than the bound
_SLOW = 0.02  # a round of cuts is slow if it closes less than this share of the gap
_MOST_SLOW_ROUNDS = 2
_RESCALE_AT = 16

# The allocations that a branch has decided, as (node, hub, whether it is used).
_Decisions = tuple[tuple[int, int, bool], ...]


def exact(instance: HubInstance, run: Run, start: Callable[[], HubSolution]) -> Answer[HubSolution]:
    if run.solver != "highs":
        return COMPACT.solve(instance, run, start)  # the cut loop lives on HiGHS's warm restarts
    if len(instance.nodes) > MAX_NODES:
        raise TooLargeError(
            f"{len(instance.nodes)} nodes are too large for the exact method, whose limit is {MAX_NODES}; "
            "use --method fast"
        )
    position = {node: at for at, node in enumerate(instance.nodes)}
    first = np.array([position[start().hub_of[node]] for node in instance.nodes])
    while True:
        search = _Search(Relaxation(instance, run, first), instance.hubs, first)
        try:
            with suppress(Stopped):
                search.close_all_branches()
            return Answer(HubSolution.from_indices(instance, search.best), search.bound)
        except _BadlyScaledError:
            first = search.best


class _BadlyScaledError(Exception):
    """The LP's units come from the start, which has turned out far too costly to be a yardstick."""


class _Search:
    def __init__(self, relaxation: Relaxation, hub_count: int, first: Indices) -> None:
        self._relaxation, self._hub_count = relaxation, hub_count
        self.best, self._best_cost = first, relaxation.cost(first)
        self._first_cost = self._best_cost
        self._order = itertools.count(0, -1)
        self._open: list[tuple[float, int, _Decisions]] = []
        self._branch_bound = 0.0  # of the branch in hand

    @property
    def bound(self) -> float:
        return min(self._branch_bound, self._best_cost, self._open[0][0] if self._open else math.inf)

    def close_all_branches(self) -> None:
        self._relaxation.price_exactly(self.best)
        self._explore(())
        while self._open:
            self._branch_bound, _, decisions = heapq.heappop(self._open)
            self._explore(decisions)
        self._branch_bound = math.inf

    def _explore(self, decisions: _Decisions) -> None:
        relaxation = self._relaxation
        forced, banned = np.zeros((2, relaxation.size, relaxation.size), bool)
        for node, hub, used in decisions:
            (forced if used else banned)[node, hub] = True
        allocation = self._tighten(forced, banned, is_root=not decisions)
        if allocation is None:
            return
        undecided = relaxation.allowed & ~forced & ~banned & ~forced.any(axis=1, keepdims=True)
        if undecided.any():  # otherwise the branch is one allocation, and `_offer` has priced it
            node, hub = _branching_choice(allocation, undecided)
            for used in (False, True):
                heapq.heappush(self._open, (self._branch_bound, next(self._order), (*decisions, (node, hub, used))))

    def _tighten(self, forced: Mask, banned: Mask, is_root: bool) -> Floats | None:
        """Cut until the branch is closed, and return None, or until cuts stop paying, and return the LP's point."""
        relaxation = self._relaxation
        slow_rounds = 0
        while not self._is_closed():
            relaxation.restrict(forced, banned)
            outcome = relaxation.solve()
            if outcome.values is None or outcome.bound is None:
                return None
            assert outcome.duals is not None and outcome.reduced_costs is not None
            gain = outcome.bound - self._branch_bound
            self._branch_bound = max(self._branch_bound, outcome.bound)
            allocation = relaxation.by_allocation(outcome.values)
            self._offer(allocation)
            relaxation.run.report(self._best_cost, self.bound)
            if self._is_closed():
                break
            if is_root:
                cost_if_used = outcome.bound + relaxation.by_allocation(outcome.reduced_costs)
                relaxation.ban_for_good(cost_if_used > self._best_cost * (1 + _SAFETY))
                if not relaxation.allowed.any(axis=1).all():
                    break
            slow_rounds += gain < _SLOW * (self._best_cost - self._branch_bound)
            if slow_rounds > _MOST_SLOW_ROUNDS:
                return allocation
            if gain > 0:
                relaxation.drop_idle_cuts(outcome.duals, patience=2 if is_root else 5)
            if not relaxation.cut_off(outcome.values):
                return allocation
        return None

    def _is_closed(self) -> bool:
        return self._branch_bound >= self._best_cost * (1 - _CLOSED)

    def _offer(self, allocation: Floats) -> None:
        """Round the LP's point, and keep it if it is the best so far."""
        hubs = np.argsort(-allocation.diagonal(), kind="stable")[: self._hub_count]
        hub_of = hubs[allocation[:, hubs].argmax(axis=1)]
        hub_of[hubs] = hubs
        if (cost := self._relaxation.cost(hub_of)) < self._best_cost:
            self.best, self._best_cost = hub_of, cost
            if 0 < cost < self._first_cost / _RESCALE_AT:
                raise _BadlyScaledError


def _branching_choice(allocation: Floats, undecided: Mask) -> tuple[int, int]:
    """The most fractional hub; failing that the most fractional allocation; failing that one that is used."""
    fractionality = np.minimum(allocation, 1 - allocation)
    fractionality[fractionality < 1e-6] = 0
    score = np.where(fractionality > 0, 2 + fractionality + np.eye(len(allocation)), allocation)
    node, hub = np.unravel_index(np.where(undecided, score, -1).argmax(), score.shape)
    return int(node), int(hub)
