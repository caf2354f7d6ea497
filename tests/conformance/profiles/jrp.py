from hypothesis import strategies as st

from tests.conformance.profile import Profile, awkward_names


@st.composite
def instances(draw):
    costs = st.sampled_from([0, 0.1, 1, 2.5, 7, 30])
    retailer_cost = {f"r{at}": draw(costs) for at in range(draw(st.integers(1, 4)))}
    origin, step = draw(st.sampled_from([(0, 1), (-5, 1), (10**15, 10**9)]))
    windows = st.tuples(st.sampled_from(list(retailer_cost)), st.integers(0, 10), st.integers(0, 4))
    demands = [
        {"retailer": retailer, "release": origin + step * first, "deadline": origin + step * (first + length)}
        for retailer, first, length in draw(st.lists(windows, max_size=25))
    ]
    return {"warehouse_cost": draw(costs), "retailer_cost": retailer_cost, "demands": demands}


def rename(instance, rng):
    names = awkward_names(instance["retailer_cost"])
    instance["retailer_cost"] = {names[name]: cost for name, cost in instance["retailer_cost"].items()}
    for demand in instance["demands"]:
        demand["retailer"] = names[demand["retailer"]]
    return 1


def repeat_and_shuffle(instance, rng):
    instance["demands"] *= 2
    rng.shuffle(instance["demands"])
    instance["retailer_cost"]["idle"] = 3
    return 1


def stretch_time(instance, rng):
    for demand in instance["demands"]:
        demand |= {end: (demand[end] - 4) * 10**15 for end in ("release", "deadline")}
    return 1


def scale(factor):
    def change(instance, rng):
        instance["warehouse_cost"] *= factor
        instance["retailer_cost"] = {name: cost * factor for name, cost in instance["retailer_cost"].items()}
        return factor

    return change


def drop_a_retailer(instance, solution):
    retailer, _ = solution["orders"].popitem()
    return f"retailer {retailer} has no order"


def order_just_outside(instance, solution):
    demand = instance["demands"][0]
    solution["orders"][demand["retailer"]] = [demand["release"] - 1, demand["deadline"] + 1]
    return f"release {demand['release']} and deadline {demand['deadline']}"


def invent_a_retailer(instance, solution):
    solution["orders"]["nobody"] = [1]
    return "nobody is not a retailer"


PROFILE = Profile(
    instances(),
    harmless={
        **{each.__name__: each for each in (rename, repeat_and_shuffle, stretch_time)},
        **{f"costs x {by:g}": scale(by) for by in (1e8, 1e-7)},
    },
    spoilers={each.__name__: each for each in (drop_a_retailer, order_just_outside, invent_a_retailer)},
    size=20,
)
