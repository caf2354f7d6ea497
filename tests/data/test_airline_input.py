import pytest

import optgap


@pytest.mark.parametrize("header", ["city,passengers", "Name,Population", "Airport,Pax"])
def test_a_table_gives_seats_and_loss(header, cli, write):
    path = write("cities.csv", f"{header}\nA,4\nB,4\nC,4\n")
    for options, seats, loss in ((), 6, 0), (("--tree",), 8, 4):
        result = cli("solve", "airline", path, *options, "--json").json
        assert (result["objective"], result["loss"]) == (seats, loss)
        assert cli("check", "airline", path, "--solution", write("saved.json", result), "--json").json["loss"] == loss


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,4\nB,0", "row 3.*at least 1"),
        ("A,4\nB,2.5", "row 3.*whole number"),
        ("A,4\nA,2", "row 3.*duplicate name"),
        ("A,4", "at least two cities"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(rows, cause, write):
    with pytest.raises(optgap.InputError, match=cause):
        optgap.load("airline", write("cities.csv", f"city,passengers\n{rows}\n"))
