"""Solving a Pyomo model: scaling, rounding, deadlines and statuses, whichever the solver."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from optgap.data.fields import Floats, Indices
from optgap.data.run import Run
from optgap.models.solver import highs, others
from optgap.models.solver.matrices import Outcome, Rows, compile_model

# A solver's tolerances are absolute, about 1e-6. They stay below 1e-9 of the objective if that is scaled
# to about 2^17, and a result under 2^11 is solved again at a larger scale.
_TARGET_OBJECTIVE = 2.0**17
_LEAST_OBJECTIVE = 2.0**11
_SOLVER_TOLERANCE = 2e-6
_LEAST_WHOLE_UNIT = 2.0**-10  # costs that differ by 1 must stay distinguishable
_LARGEST_OBJECTIVE = 2.0**27
_LARGEST_COST = 2.0**32  # the simplex method fails on much more
_SAFE_COST_RANGE = 1e8
_RESCALES = 3
_NOISE = 1e-11


def check_solver(name: str) -> None:
    """Raise an `InputError`, with advice, unless the solver can be used."""
    if name != "highs":
        others.find_interface(name)


class Program:
    """A linear Pyomo model, compiled once and then solved, cut and solved again as a method needs.

    Objectives, bounds and duals are in the model's own units and sense. Compiling raises `Stopped` when the
    run ends; solving returns the status "stopped" with whatever it has.
    """

    def __init__(self, model: Any, run: Run) -> None:
        self.run = run
        self._compiled = compile_model(model, run)
        self._matrices = self._compiled.matrices
        self._matrices.rows, self._row_factors = self._matrices.rows.scaled()
        self._scale = self._scale_for(float(np.abs(self._matrices.cost).max(initial=0)))
        self._relaxation: highs.Session | None = None

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return len(self._row_factors), len(self._matrices.cost)

    def columns(self, variables: Iterable[Any]) -> Indices:
        """Where these variables, none of them fixed, stand in every vector of values."""
        return np.array([self._compiled.column_of[id(variable)] for variable in variables], np.intp)

    def current_values(self) -> Floats:
        """The values on the model's variables, as a start: 0 for an unset integer, NaN for another."""
        values = np.array([variable.value for variable in self._compiled.variables], float)
        return np.where(np.isnan(values) & self._matrices.integer, 0, values)

    def load(self, values: Floats) -> None:
        """Put the values on the model's variables."""
        for variable, value in zip(self._compiled.variables, values.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    def add_rows(self, coefficients: Any, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> None:
        """Append lower ≤ coefficients · x ≤ upper, given as a sparse or dense matrix over all the columns."""
        entries = sparse.csr_array(coefficients, dtype=float)
        entries.sum_duplicates()
        count, old = entries.shape[0], self._matrices.rows
        new, factors = Rows(entries, np.full(count, lower, float), np.full(count, upper, float)).scaled()
        self._matrices.rows = Rows(
            sparse.csr_array(sparse.vstack([old.coefficients, new.coefficients], format="csr")),
            np.concatenate([old.lower, new.lower]),
            np.concatenate([old.upper, new.upper]),
        )
        self._row_factors = np.concatenate([self._row_factors, factors])
        if self._relaxation:
            self._relaxation.add_rows(new)

    def add_columns(self, coefficients: Any, cost: float = 0) -> Indices:
        """Append non-negative integer columns, given as a matrix over all the rows. Returns their positions."""
        entries = sparse.csr_array(sparse.diags_array(self._row_factors) @ coefficients)
        count, matrices = entries.shape[1], self._matrices
        matrices.rows.coefficients = sparse.csr_array(
            sparse.hstack([matrices.rows.coefficients, entries], format="csr")
        )
        matrices.cost = np.append(matrices.cost, np.full(count, self._compiled.sign * cost))
        matrices.lower = np.append(matrices.lower, np.zeros(count))
        matrices.upper = np.append(matrices.upper, np.full(count, math.inf))
        matrices.integer = np.append(matrices.integer, np.ones(count, bool))
        added = np.arange(self.shape[1] - count, self.shape[1])
        if self._relaxation:
            self._relaxation.add_columns(entries.tocsc(), matrices.cost[added] * self._scale)
        return added

    def delete_rows(self, rows: Indices) -> None:
        """Remove rows by position. The rest keep their order."""
        kept, old = np.setdiff1d(np.arange(self.shape[0]), rows), self._matrices.rows
        self._matrices.rows = Rows(old.coefficients[kept], old.lower[kept], old.upper[kept])
        self._row_factors = self._row_factors[kept]
        if self._relaxation:
            self._relaxation.delete_rows(np.unique(rows))

    def set_bounds(self, columns: Indices, lower: ArrayLike, upper: ArrayLike) -> None:
        matrices = self._matrices
        matrices.lower[columns], matrices.upper[columns] = lower, upper
        if self._relaxation:
            columns = np.unique(columns)
            self._relaxation.set_bounds(columns, matrices.lower[columns], matrices.upper[columns])

    def solve(self, *, relax: bool = False, start: Floats | None = None, **highs_options: Any) -> Outcome:
        """Solve to a gap of zero, or until the run stops. Integer columns come back rounded unless `relax`."""
        if (settled := self._settled_without_solver()) is not None:
            return settled
        cost = self._matrices.cost
        if start is not None and (start_cost := abs(float(cost @ np.nan_to_num(start)))):
            self._rescale(start_cost)
        outcome = self._solve_at_scale(relax, start, highs_options)
        for _ in range(_RESCALES):
            if outcome.status != "optimal" or not self._is_too_small(outcome.objective):
                break
            previous_scale = self._scale
            self._rescale(abs(outcome.objective or 0))
            if self._scale == previous_scale:
                break
            again = self._solve_at_scale(relax, outcome.values, highs_options)
            outcome = again if again.values is not None else replace(outcome, status="stopped")
        return self._in_model_units(outcome)

    def _settled_without_solver(self) -> Outcome | None:
        rows = self._matrices.rows
        constant = np.diff(rows.coefficients.indptr) == 0
        if (constant & ((rows.lower > 1e-9) | (rows.upper < -1e-9))).any():
            return Outcome("infeasible")
        if (self._matrices.lower > self._matrices.upper).any():
            return Outcome("infeasible")
        if not self.shape[1]:
            offset = self._compiled.offset
            return Outcome("optimal", np.zeros(0), offset, offset, np.zeros(self.shape[0]), np.zeros(0))
        return Outcome("stopped") if self.run.stopped else None

    def _is_too_small(self, objective: float | None) -> bool:
        return 0 < abs(objective or 0) * self._scale < _LEAST_OBJECTIVE

    def _scale_for(self, magnitude: float) -> float:
        cost = self._matrices.cost
        scale = 2.0 ** round(math.log2(_TARGET_OBJECTIVE / magnitude)) if magnitude else 1.0
        if magnitude and np.array_equal(cost, np.rint(cost)):
            scale = max(scale, min(_LEAST_WHOLE_UNIT, scale * _LARGEST_OBJECTIVE / _TARGET_OBJECTIVE))
        if uncapped := float(np.abs(cost[~self._can_be_capped()]).max(initial=0)):
            scale = min(scale, 2.0 ** math.floor(math.log2(_LARGEST_COST / uncapped)))
        return scale

    def _can_be_capped(self) -> Any:
        """Lowering the cost of a non-negative column only relaxes the model, so the bound stays valid."""
        return (self._matrices.cost > 0) & (self._matrices.lower >= 0)

    def _rescale(self, magnitude: float) -> None:
        self._scale = self._scale_for(magnitude)
        self._relaxation = None

    def _solve_at_scale(self, relax: bool, start: Floats | None, options: dict[str, Any]) -> Outcome:
        """Solve, and return the figures as unscaled values of the minimised cost."""
        matrices, scale = self._matrices, self._scale
        scaled = replace(matrices, cost=np.minimum(matrices.cost * scale, _LARGEST_COST))
        if not relax:
            as_stated, scaled = scaled, scaled.without_faint_entries()
            costs = np.abs(scaled.cost[scaled.cost != 0])
            if scaled is not as_stated or (costs.size and costs.max() > _SAFE_COST_RANGE * costs.min()):
                options = {"presolve": "off", **options}  # on such numbers it has cut off true optima
        if self.run.solver != "highs":
            outcome = others.solve(scaled, self.run, relax=relax, start=start)
        elif relax:
            self._relaxation = self._relaxation or highs.Session(scaled, self.run, relax=True, options=options)
            outcome = self._relaxation.solve(None, self._report)
        else:
            outcome = highs.Session(scaled, self.run, relax=False, options=options).solve(start, self._report)

        values, objective, bound = outcome.values, None, outcome.bound
        if values is not None:
            values = np.clip(np.where(np.abs(values) < _NOISE, 0, values), matrices.lower, matrices.upper)
            values = values if relax else np.where(matrices.integer, np.rint(values), values)
            objective = float(matrices.cost @ values)
            bound = None if bound is None else min(bound, float(scaled.cost @ values))
        if bound is not None:
            if outcome.status != "optimal" or self._is_too_small(objective) or scale < _LEAST_WHOLE_UNIT:
                bound -= _SOLVER_TOLERANCE
            bound = max(bound / scale, self._trivial_bound())
        return replace(
            outcome,
            values=values,
            objective=objective,
            bound=bound,
            duals=None if outcome.duals is None else outcome.duals * self._row_factors / scale,
            reduced_costs=None if outcome.reduced_costs is None else outcome.reduced_costs / scale,
        )

    def _trivial_bound(self) -> float:
        matrices = self._matrices
        costed = matrices.cost != 0
        return float(matrices.cost[costed] @ np.where(matrices.cost > 0, matrices.lower, matrices.upper)[costed])

    def _in_model_units(self, outcome: Outcome) -> Outcome:
        sign = self._compiled.sign
        return replace(
            outcome,
            objective=self._model_value(outcome.objective),
            bound=self._model_value(outcome.bound),
            duals=None if outcome.duals is None else sign * outcome.duals,
            reduced_costs=None if outcome.reduced_costs is None else sign * outcome.reduced_costs,
        )

    def _model_value(self, cost: float | None, scale: float = 1.0) -> float | None:
        return None if cost is None else self._compiled.sign * cost / scale + self._compiled.offset

    def _report(self, incumbent: float | None, bound: float | None) -> None:
        self.run.report(self._model_value(incumbent, self._scale), self._model_value(bound, self._scale))
