"""A problem's compact model: how to size it, build it, start it and read its answer."""

import logging
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import pyomo.environ as pyo

from optgap.data.errors import InputError, TooLargeError
from optgap.data.records import Instance, Solution
from optgap.data.run import Answer, Run, Stopped
from optgap.models.solver.matrices import only_objective
from optgap.models.solver.program import Program

I = TypeVar("I", bound=Instance)  # noqa: E741
S = TypeVar("S", bound=Solution)

Model = Any  # a Pyomo ConcreteModel; Pyomo ships no types

MAX_NONZEROS = 5_000_000

# Pyomo logs whatever a rule raises as an error.
logging.getLogger("pyomo.core").addFilter(lambda _: not isinstance(sys.exception(), Stopped))


def check_size(nonzeros: int, what: str = "the compact model") -> None:
    if nonzeros > MAX_NONZEROS:
        raise TooLargeError(
            f"{what} would have about {nonzeros:,} non-zeros, past the limit of {MAX_NONZEROS:,}; use --method fast"
        )


def row(relation: Any) -> Any:
    """A constraint rule's result, also where the data leave it without variables. Pyomo refuses a bool."""
    if isinstance(relation, bool):
        return pyo.Constraint.Skip if relation else pyo.Constraint.Infeasible
    return relation


@dataclass(frozen=True)
class _Origin:
    instance: Instance
    objective: Any
    minimising: bool


@dataclass(frozen=True)
class Formulation(Generic[I, S]):
    nonzeros: Callable[[I], int]  # an estimate that is cheap next to building
    build: Callable[[I, Run], Model]  # calls `run.check()` in its large loops
    decode: Callable[[I, Model], S]
    encode: Callable[[I, S, Model], None] | None = None  # sets variables; unset integers count as 0
    # For a user's model, where `decode` would work out afresh what the user may have constrained.
    decode_changed: Callable[[I, Model], S] | None = None
    # Weakens the solver's bound where the instance's numbers are beyond what its tolerances can prove.
    trusted_bound: Callable[[I, float, Run], float] | None = None

    def model(self, instance: I, run: Run) -> Model:
        check_size(self.nonzeros(instance))
        model = self.build(instance, run)
        objective = only_objective(model)
        model._optgap_origin = _Origin(instance, objective.expr, objective.is_minimizing())
        return model

    def solve(self, instance: I, run: Run, start: Callable[[], S] | None = None) -> Answer[S]:
        """Build the model and solve it, from a warm start if one is given."""
        check_size(self.nonzeros(instance))
        first = start() if start else None
        return self._solve(instance, self.model(instance, run), run, first)

    def solve_changed(self, instance: I, run: Run, model: Model) -> Answer[S]:
        """Solve a model that a user has added to. Its bound holds under the user's constraints."""
        origin = check_origin(instance, model)
        answer = replace(self, decode=self.decode_changed or self.decode)._solve(instance, model, run, None)
        objective = only_objective(model)
        if objective.expr is origin.objective and objective.is_minimizing() == origin.minimising:
            return answer
        message = "the model's objective was changed, so its bound says nothing about the problem's objective"
        return Answer(answer.solution, infeasible=answer.infeasible, message=message)

    def _solve(self, instance: I, model: Model, run: Run, first: S | None) -> Answer[S]:
        program = Program(model, run)
        start = None
        if first is not None and self.encode:
            self.encode(instance, first, model)
            start = program.current_values()
        outcome = program.solve(start=start)
        bound = outcome.bound
        if bound is not None and self.trusted_bound:
            bound = self.trusted_bound(instance, bound, run)
        if outcome.values is None:
            return Answer(None, bound, infeasible=outcome.status == "infeasible")
        program.load(outcome.values)
        return Answer(self.decode(instance, model), bound, message=outcome.message)


def check_origin(instance: Instance, model: Model) -> _Origin:
    origin = getattr(model, "_optgap_origin", None)
    if not isinstance(origin, _Origin) or not (origin.instance is instance or origin.instance == instance):
        raise InputError("model: it must come from optgap.build_model() for this same instance")
    return origin
