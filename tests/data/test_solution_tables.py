import numpy as np
import openpyxl
import pytest

import optgap
from optgap.catalogue import PROBLEMS
from tests.conformance.profile import cases_of, profile_of


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_saved_table_is_judged_like_the_solution(problem, suffix, tmp_path):
    cases = [fields for fields, _ in cases_of(problem)[::7]]
    if rename := profile_of(problem).harmless.get("rename"):
        for fields in cases:
            rename(fields, np.random.default_rng(0))
    for instance in (optgap.load(problem), *(optgap.load(problem, fields) for fields in cases)):
        result = optgap.solve(instance)
        result.save(tmp_path / f"plan{suffix}")
        for saved in (tmp_path / f"plan{suffix}", result.to_frame(), result.solution.to_frame()):
            assert optgap.check(instance, saved).objective == pytest.approx(result.objective, rel=1e-12)


def test_no_name_becomes_a_formula(cli, write, tmp_path):
    write("odd.json", {"nodes": ["=1+1", "'@a"], "distance": [[0, 1], [1, 0]], "hubs": 2})
    for name in ("plan.csv", "plan.xlsx"):
        assert (
            cli("solve", "hub", "odd.json", "-o", name).status
            == 0
            == cli("check", "hub", "odd.json", "--solution", name).status
        )
    assert (tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines()[1:] == ["'=1+1,'=1+1", "''@a,''@a"]
    cell = openpyxl.load_workbook(tmp_path / "plan.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_planners_own_plan_by_period_label(cli, write):
    write("weeks.csv", "week,demand\nw1,4\nw2,0\nw3,6\n")
    words = [
        "check",
        "lot-sizing",
        "weeks.csv",
        "--setup-cost",
        10,
        "--holding-cost",
        1,
        "--prove",
        "--json",
        "--solution",
    ]
    assert cli(*words, write("plan.csv", "Week;Quantity\nw3;4\nw1;6\n")).json["ratio"] == 24 / 20
    assert "unknown period 'w4'" in cli(*words, write("plan.csv", "week,order\nw4,10\n")).err


def test_a_plan_in_dates(cli, write):
    write("due.csv", "retailer,release,deadline\na,01/03/2026,04/03/2026\n")
    given = ["jrp", "due.csv", "--dates", "dmy", "--warehouse-cost", 5, "--retailer-cost", 1]
    cli("solve", *given, "-o", "saved.xlsx")
    assert cli("check", *given, "--solution", "saved.xlsx").status == 0
    assert cli("check", *given, "--solution", write("typed.csv", "retailer,date\na,02/03/2026\n")).status == 0
    assert cli("check", *given, "--solution", write("late.csv", "retailer,date\na,03/04/2026\n")).status == 1
