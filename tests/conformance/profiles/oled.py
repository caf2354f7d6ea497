import numpy as np
from hypothesis import strategies as st

from tests.conformance.profile import Profile


@st.composite
def instances(draw):
    columns, top = draw(st.sampled_from([3, 1, 5])), draw(st.sampled_from([3, 1, 255]))
    rows = draw(st.sampled_from([5, 1, 3, 7]))
    row = st.lists(st.integers(0, top), min_size=columns, max_size=columns)
    return {
        "image": draw(st.lists(row, min_size=rows, max_size=rows)),
        "bandwidth": draw(st.sampled_from([None, 1, 2, 0])),
        "timing": draw(st.sampled_from(["integer", "fractional"])),
    }


def flip_and_shuffle(instance, rng):
    instance["image"] = rng.permutation(instance["image"][::-1], axis=1).tolist()
    return 1


def repeat_columns_and_add_dark_borders(instance, rng):
    instance["image"] = np.pad(np.tile(instance["image"], 2), 1).tolist()
    return 1


def brighten_in_fractional_time(instance, rng):
    factor = 10**7 if instance.get("timing") == "fractional" else 1
    instance["image"] = (np.array(instance["image"]) * factor).tolist()
    return factor


def drop_a_subframe(instance, solution):
    return solution["subframes"] and solution["subframes"].pop() and "shows"


def add_an_empty_subframe(rows, words, applies=lambda instance: True):
    def spoil(instance, solution):
        solution["subframes"].append({"rows": rows(len(instance["image"])), "columns": [0] * len(instance["image"][0])})
        return words if applies(instance) else None

    return spoil


def split_in_halves(instance, solution):
    halves = [
        {"rows": each["rows"], "columns": [time / 2 for time in each["columns"]]} for each in solution["subframes"]
    ]
    solution["subframes"] = halves * 2
    has_a_half = any(time % 1 for each in halves for time in each["columns"])
    return "fractional on-time" if has_a_half and instance.get("timing") != "fractional" else None


def cancel_with_negative_time(instance, solution):
    solution["subframes"] += [{"rows": [0], "columns": [time] * len(instance["image"][0])} for time in (1, -1)]
    return "negative on-time"


PROFILE = Profile(
    instances(),
    harmless={
        each.__name__: each
        for each in (flip_and_shuffle, repeat_columns_and_add_dark_borders, brighten_in_fractional_time)
    },
    spoilers={
        **{each.__name__: each for each in (drop_a_subframe, split_in_halves, cancel_with_negative_time)},
        "one row twice": add_an_empty_subframe(lambda rows: [0, 0], "two different ones"),
        "a row outside": add_an_empty_subframe(lambda rows: [-1], "the picture has rows 0 to"),
        "rows too far apart": add_an_empty_subframe(
            lambda rows: [0, rows - 1],
            "bandwidth",
            lambda instance: (instance["bandwidth"] or 99) < len(instance["image"]) - 1,
        ),
    },
    size=5,
)
