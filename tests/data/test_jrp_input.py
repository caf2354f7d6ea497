import pytest

import optgap

DEMANDS = "retailer,release,deadline\na,-3,0\nb,0,1000000000000000\na,5,5\n"


def test_costs_come_as_a_number_or_a_file(cli, write):
    write("demands.csv", DEMANDS)
    write("costs.csv", "retailer,cost\na,0.1\nb,0.2\nidle,9\n")
    for given, optimum in (("2", 26), ("costs.csv", 20.4)):
        result = cli("solve", "jrp", "demands.csv", "--warehouse-cost", 10, "--retailer-cost", given, "--json").json
        assert (result["status"], result["objective"]) == ("optimal", optimum)


@pytest.mark.parametrize(
    ("demands", "cost", "words"),
    [
        (DEMANDS + "b,7,6\n", "1", "row 5: the deadline 6 is before the release 7"),
        (DEMANDS + "b,1.5,6\n", "1", "row 5, column 'release': a whole number"),
        (DEMANDS, "costs.csv", "costs.csv: no cost for the retailer 'b'"),
        (DEMANDS, "-1", "retailer_cost: must not be negative"),
    ],
)
def test_bad_tables_are_refused_with_place_and_cause(cli, write, demands, cost, words):
    write("demands.csv", demands)
    write("costs.csv", "retailer,cost\na,1\n")
    ending = cli("solve", "jrp", "demands.csv", "--warehouse-cost", 10, f"--retailer-cost={cost}")
    assert ending.status == 2 and words in ending.err


@pytest.mark.parametrize(
    ("retailer", "deadline", "words"), [("b", 2, "retailer 'b' has no cost"), ("a", 0, "deadline 0 is before")]
)
def test_bad_json_demands_are_refused(retailer, deadline, words):
    demands = [{"retailer": retailer, "release": 1, "deadline": deadline}]
    with pytest.raises(optgap.InputError, match=f"demands, entry 1: the {words}"):
        optgap.load("jrp", {"warehouse_cost": 1, "retailer_cost": {"a": 1}, "demands": demands})


def test_no_demands_cost_nothing(cli, write):
    write("empty.json", {"problem": "jrp", "warehouse_cost": 5, "retailer_cost": {}, "demands": []})
    assert {result["objective"] for result in cli("compare", "jrp", "empty.json", "--json").json["results"]} == {0}
    assert cli("solve", "jrp", "empty.json", "--method", "compact").status == 0
