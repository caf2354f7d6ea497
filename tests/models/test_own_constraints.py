import pyomo.environ as pyo
import pytest

import optgap
from tests.support import optimum_of_file

# On a line at 0, 1 and 5, one hub costs twice its total distance: 12, 10 or 18.
LINE = {"nodes": ["a b", "a_b", "Łódź"], "distance": [[0, 1, 5], [1, 0, 4], [5, 4, 0]], "hubs": 1}


@pytest.fixture
def line():
    instance = optgap.load("hub", LINE)
    return instance, optgap.build_model(instance)


def test_a_forced_hub_gives_the_optimum_under_that_constraint(line, tmp_path):
    instance, model = line
    model.assign["Łódź", "Łódź"].fix(1)
    result = optgap.solve(instance, model=model)
    assert (result.status, result.objective) == ("optimal", 18)
    optgap.export(instance, tmp_path / "forced.lp", model=model, relax=True)
    assert optimum_of_file(tmp_path / "forced.lp", "highs") == pytest.approx(18)
    assert model.assign["a b", "a b"].is_binary()


def test_a_forbidden_link_holds_in_a_clone(line):
    instance, model = line
    model.st = pyo.Constraint(expr=model.assign["a b", "a_b"] == 0)
    result = optgap.solve(instance, model=model.clone())
    assert (result.status, result.objective) == ("optimal", 12)


def test_constraints_that_allow_nothing(line):
    instance, model = line
    model.none = pyo.Constraint(expr=sum(model.assign.values()) <= 1)
    assert optgap.solve(instance, model=model).status == "infeasible"


def test_a_changed_objective_proves_nothing(line):
    instance, model = line
    model.cost.sense = pyo.maximize
    result = optgap.solve(instance, model=model)
    assert (result.status, result.objective, result.bound) == ("feasible", 18, None)


def test_a_dropped_constraint_is_caught_by_the_judge(line):
    instance, model = line
    model.hub_count.deactivate()
    assert optgap.solve(instance, model=model).status == "invalid"


def test_what_cannot_be_solved_as_written_is_refused(line):
    instance, model = line
    with pytest.raises(optgap.InputError, match="same instance"):
        optgap.solve(optgap.load("hub", LINE, hubs=2), model=model)
    model.square = pyo.Constraint(expr=model.assign["a b", "a b"] ** 2 <= 0)
    with pytest.raises(optgap.InputError, match="square is not linear"):
        optgap.solve(instance, model=model)
    model.sos = pyo.SOSConstraint(var=model.assign, sos=1)
    with pytest.raises(optgap.InputError, match="SOSConstraint"):
        optgap.solve(instance, model=model)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_exported_names_are_readable_and_distinct(line, tmp_path, suffix):
    optgap.export(line[0], tmp_path / f"hub{suffix}")
    text = (tmp_path / f"hub{suffix}").read_text(encoding="ascii")
    assert all(name in text for name in ("assign(Lodz,Lodz)", "one_hub_each(a_b)", "one_hub_each(a_b.2)"))
    assert [path.name for path in tmp_path.iterdir()] == [f"hub{suffix}"]
