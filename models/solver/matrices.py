"""A Pyomo model compiled to matrices, and what a solver makes of them."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.repn import generate_standard_repn
from scipy import sparse

from optgap.data.errors import InputError
from optgap.data.fields import Floats, Indices
from optgap.data.run import MethodError, Run

_UNDERSTOOD = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix, pyo.Var}
_PASSIVE = {pyo.BuildAction, pyo.BuildCheck, pyo.Expression, pyo.Param, pyo.RangeSet, pyo.Set, pyo.SetOf}
_FAINT = 1e-6
_ROW_MAGNITUDES = (2.0**-4, 2.0**20)


class SolverError(MethodError):
    """The solver failed, for a reason other than the time limit."""


@dataclass
class Rows:
    """lower ≤ coefficients · x ≤ upper."""

    coefficients: sparse.csr_array
    lower: Floats
    upper: Floats

    def largest_by_row(self) -> tuple[Indices, Floats]:
        """The row of each stored entry, and each row's largest magnitude (1 for an empty row)."""
        entry_rows = np.repeat(np.arange(len(self.lower)), np.diff(self.coefficients.indptr))
        largest = np.zeros(len(self.lower))
        np.maximum.at(largest, entry_rows, np.abs(self.coefficients.data))
        return entry_rows, np.where(largest == 0, 1, largest)

    def scaled(self) -> tuple["Rows", Floats]:
        """The same rows at magnitudes that suit a solver's absolute tolerances, and each row's factor."""
        if not np.isfinite(self.coefficients.data).all() or np.isnan([self.lower, self.upper]).any():
            raise SolverError("a row has a coefficient that is not finite")
        entry_rows, largest = self.largest_by_row()
        # Powers of two change no digit.
        factors = np.exp2(np.round(np.log2(np.clip(largest, *_ROW_MAGNITUDES) / largest)))
        coefficients = self.coefficients.copy()
        coefficients.data = coefficients.data * factors[entry_rows]
        return Rows(coefficients, self.lower * factors, self.upper * factors), factors


@dataclass
class Matrices:
    """Minimise cost · x over the rows and the bounds."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    rows: Rows

    def without_faint_entries(self) -> "Matrices":
        """A relaxation in which a row's limits make room for the entries that are lost in its tolerance.

        Left in, such entries make HiGHS cut off true optima. Returns `self` if there are none.
        """
        entries = self.rows.coefficients
        entry_rows, largest = self.rows.largest_by_row()
        bounded = np.isfinite(self.upper - self.lower)[entries.indices]
        faint = bounded & (entries.data != 0) & (np.abs(entries.data) < _FAINT * largest[entry_rows])
        if not faint.any():
            return self
        reach = entries.data[faint] * np.array([self.lower, self.upper])[:, entries.indices[faint]]
        least, most = (np.bincount(entry_rows[faint], end, len(largest)) for end in np.sort(reach, axis=0))
        kept = entries.copy()
        kept.data[faint] = 0
        kept.eliminate_zeros()
        return replace(self, rows=Rows(kept, self.rows.lower - most, self.rows.upper - least))


@dataclass(frozen=True)
class Outcome:
    """How a solve ended. `values` is the best solution found, and `bound` is valid whatever the status."""

    status: Literal["optimal", "infeasible", "stopped"]
    values: Floats | None = None
    objective: float | None = None
    bound: float | None = None
    duals: Floats | None = None  # of a relaxation solved by HiGHS, as are the reduced costs
    reduced_costs: Floats | None = None
    message: str | None = None


@dataclass(frozen=True)
class Compiled:
    """The model's objective is sign · cost · x + offset."""

    matrices: Matrices
    variables: list[Any]
    column_of: dict[int, int]  # by the variable's id
    sign: int
    offset: float


def compile_model(model: Any, run: Run) -> Compiled:
    """Compile row by row, so that the deadline and Ctrl-C are heard on the way."""
    objective = only_objective(model)
    if strange := model.collect_ctypes(active=True) - _UNDERSTOOD - _PASSIVE:
        raise InputError(f"model: only linear constraints are supported, not {strange.pop().__name__}")

    variables: list[Any] = []
    column_of, bounds, integer = {}, [], []
    for variable in model.component_data_objects(pyo.Var):
        if not variable.fixed:
            run.check()
            column_of[id(variable)] = len(variables)
            variables.append(variable)
            bounds.append(_interval(*variable.bounds))
            integer.append(variable.is_integer())
        elif variable.value is None:
            raise InputError(f"model: {variable.name} is fixed without a value")

    starts, columns, coefficients, limits = [0], [], [], []
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        run.check()
        try:
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        except ValueError as error:
            raise InputError(f"model: {error}") from None
        row_columns, row_coefficients, constant = _linear(body, constraint, column_of)
        columns += row_columns
        coefficients += row_coefficients
        starts.append(len(columns))
        limits.append([limit - constant for limit in _interval(lower, upper)])

    cost_columns, costs, offset = _linear(objective.expr, objective, column_of)
    sign = 1 if objective.is_minimizing() else -1
    cost = np.zeros(len(variables))
    cost[cost_columns] = sign * np.array(costs, float)
    rows = Rows(
        sparse.csr_array((np.array(coefficients, float), columns, starts), shape=(len(limits), len(variables))),
        *_two_columns(limits),
    )
    matrices = Matrices(cost, *_two_columns(bounds), np.array(integer, bool), rows)
    return Compiled(matrices, variables, column_of, sign, offset)


def only_objective(model: Any) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"model: exactly one objective must be active, not {len(objectives)}")
    return objectives[0]


def _linear(expression: Any, owner: Any, column_of: dict[int, int]) -> tuple[list[int], list[float], float]:
    terms = generate_standard_repn(expression, quadratic=False)
    if not terms.is_linear():
        raise InputError(f"model: {owner.name} is not linear")
    # Handed to a solver, one such number can make it drop every row without a word.
    if not math.isfinite(sum(terms.linear_coefs) + terms.constant):
        raise InputError(f"model: {owner.name} has a coefficient that is not finite")
    try:
        columns = [column_of[id(variable)] for variable in terms.linear_vars]
    except KeyError:
        raise InputError(f"model: {owner.name} uses a variable of another model") from None
    return columns, list(terms.linear_coefs), float(terms.constant)


def _interval(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


def _two_columns(pairs: list[Any]) -> tuple[Floats, Floats]:
    first, second = np.array(pairs, float).reshape(-1, 2).T.copy()
    return first, second
