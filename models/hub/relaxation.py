"""The hub LP over allocations and one leg cost a pair, tightened by cuts until it is exact."""

import numpy as np
import pyomo.environ as pyo
from scipy import sparse

from optgap.data.fields import Floats, Indices
from optgap.data.hub.instance import HubInstance
from optgap.data.run import Run, Stopped
from optgap.models.hub.compact import allocation_model
from optgap.models.hub.potentials import Mask, extend, optimal_potentials
from optgap.models.solver.matrices import Outcome
from optgap.models.solver.program import Program

_TYPICAL_LEG = 256  # legs are measured in a unit that keeps them well above the solver's tolerances
_LONGEST_LEG = 1e6
_VIOLATION = 1e-6
_ZERO = 1e-9


class Relaxation:
    def __init__(self, instance: HubInstance, run: Run, first: Indices) -> None:
        self.run = run
        self.size = size = len(instance.nodes)
        flow, distance = instance.traffic, instance.distance
        self._leg = instance.transfer * distance
        self._access = instance.access_cost() + np.outer(flow.diagonal(), self._leg.diagonal())
        between = np.triu(flow + flow.T, 1) if np.array_equal(distance, distance.T) else flow * (1 - np.eye(size))
        self._origin, self._destination = np.nonzero(between * self._leg.any())
        self._weight = between[self._origin, self._destination]

        unit = (self.cost(first) / self._weight.sum() if self._weight.size else 0) / _TYPICAL_LEG or 1
        # Shortening a leg only relaxes the LP; whole allocations are always priced in full by `cost`.
        self._leg_in_units = np.minimum(self._leg / unit, _LONGEST_LEG)

        model = allocation_model(instance, run)
        model.leg = pyo.Var(range(len(self._weight)), domain=pyo.NonNegativeReals)
        costs = [*self._access.ravel().tolist(), *(self._weight * unit).tolist()]
        variables = [*model.assign.values(), *model.leg.values()]
        model.cost = pyo.Objective(expr=pyo.quicksum(c * x for c, x in zip(costs, variables, strict=True)))
        self._program = Program(model, run)
        self._assign = self._program.columns(model.assign.values()).reshape(size, size)
        self._leg_column = self._program.columns(model.leg.values())
        self._model_rows = self._program.shape[0]
        self._idle_rounds = np.zeros(0, int)  # for each cut
        self.allowed: Mask = np.ones((size, size), bool)

    def cost(self, hub_of: Indices) -> float:
        legs = self._leg[hub_of[self._origin], hub_of[self._destination]]
        return float(self._access[np.arange(self.size), hub_of].sum() + self._weight @ legs)

    def restrict(self, forced: Mask, banned: Mask) -> None:
        self._program.set_bounds(self._assign.ravel(), forced.ravel(), (self.allowed & ~banned).ravel())

    def solve(self) -> Outcome:
        outcome = self._program.solve(relax=True)
        if outcome.status == "stopped":
            raise Stopped
        return outcome

    def by_allocation(self, per_column: Floats) -> Floats:
        return per_column[self._assign]

    def ban_for_good(self, hopeless: Mask) -> None:
        """Cuts found from now on leave these allocations out, which makes them sparser and stronger."""
        self.allowed &= ~hopeless
        self.allowed &= self.allowed.diagonal()[None, :]

    def drop_idle_cuts(self, duals: Floats, patience: int) -> None:
        self._idle_rounds = np.where(duals[self._model_rows :] == 0, self._idle_rounds + 1, 0)
        idle = self._idle_rounds >= patience
        self._program.delete_rows(self._model_rows + np.flatnonzero(idle))
        self._idle_rounds = self._idle_rounds[~idle]

    def cut_off(self, values: Floats) -> bool:
        """Add a cut for each pair whose leg the LP has priced too low. Returns whether there was one."""
        return self._add_cuts(self.by_allocation(values), values[self._leg_column])

    def price_exactly(self, hub_of: Indices) -> None:
        """Add the cuts that are tight at a whole allocation."""
        self._add_cuts(np.eye(self.size)[hub_of], np.zeros(len(self._weight)))

    def _add_cuts(self, allocation: Floats, legs: Floats) -> bool:
        hubs = np.flatnonzero(self.allowed.diagonal())
        allowed, distance = self.allowed[:, hubs], self._leg_in_units[np.ix_(hubs, hubs)]
        shares = np.where(allowed & (allocation[:, hubs] > _ZERO), allocation[:, hubs], 0)
        if not shares.any(axis=1).all():
            return True  # the point uses allocations that have just been banned, which cuts it off
        shares /= shares.sum(axis=1, keepdims=True)
        supply, demand = shares[self._origin], shares[self._destination]
        u, v = optimal_potentials(distance, supply, demand, self.run)
        pairs = np.flatnonzero((u * supply - v * demand).sum(axis=1) > legs + _VIOLATION)

        origin, destination, supply, demand = (
            self._origin[pairs],
            self._destination[pairs],
            supply[pairs],
            demand[pairs],
        )
        supports, allowed_ends = (supply > 0, demand > 0), (allowed[origin], allowed[destination])
        u, v = extend(distance, (u[pairs], v[pairs]), supports, allowed_ends, self.run)
        still_violated = (u * supply - v * demand).sum(axis=1) > legs[pairs] + _VIOLATION

        # leg − u·z[origin] + v·z[destination] ≥ 0
        coefficients = np.hstack([np.ones((len(pairs), 1)), -u, v])[still_violated]
        assign = self._assign[:, hubs]
        columns = np.hstack([self._leg_column[pairs, None], assign[origin], assign[destination]])[still_violated]
        if not len(coefficients):
            return False
        row, entry = np.nonzero(np.abs(coefficients) > _ZERO)
        shape = (len(coefficients), self._program.shape[1])
        cuts = sparse.csr_array((coefficients[row, entry], (row, columns[row, entry])), shape=shape)
        self._program.add_rows(cuts, lower=0)
        self._idle_rounds = np.concatenate([self._idle_rounds, np.zeros(len(coefficients), int)])
        return True
