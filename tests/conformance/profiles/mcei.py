from hypothesis import strategies as st

from tests.conformance.profile import Profile, awkward_names


@st.composite
def instances(draw):
    size = draw(st.sampled_from([6, 5, 4, 2]))
    node, weight = st.integers(0, size - 1), st.sampled_from([3, 1, 0, 2.5, 8, 20])
    pairs = [(at, draw(st.integers(0, at - 1))) for at in range(1, size)] + draw(
        st.lists(st.tuples(node, node), max_size=4)
    )
    amounts = draw(st.sampled_from([[6, 5, 4, 3, 0, 10], [3.4, 3.3, 1, 0.1], [5, 5.0000001, 4.9999999, 2.5]]))
    return {
        "edges": [{"u": f"n{u}", "v": f"n{v}", "weight": draw(weight)} for u, v in pairs],
        "sink": "n0",
        "capacity": draw(st.sampled_from([10, 10, 100])),
        "demand": {f"n{at}": draw(st.sampled_from(amounts)) for at in range(size) if draw(st.integers(0, 4)) < 4},
    }


def rename(instance, rng):
    new = awkward_names(edge[end] for edge in instance["edges"] for end in "uv")
    instance["edges"] = [edge | {end: new[edge[end]] for end in "uv"} for edge in instance["edges"]]
    instance["sink"] = new[instance["sink"]]
    instance["demand"] = {new[source]: amount for source, amount in instance["demand"].items()}
    return 1


def reorder_and_add_dearer_twins(instance, rng):
    instance["edges"] += [{"u": each["v"], "v": each["u"], "weight": each["weight"] + 1} for each in instance["edges"]]
    rng.shuffle(instance["edges"])
    return 1


def scale_weights(factor):
    def change(instance, rng):
        for edge in instance["edges"]:
            edge["weight"] *= factor
        return factor

    return change


def scale_demands(exponent):
    def change(instance, rng):
        instance["capacity"] = float(f"{instance['capacity']}e{exponent}")
        instance["demand"] = {source: float(f"{amount}e{exponent}") for source, amount in instance["demand"].items()}
        return 1

    return change


def longest_route(solution):
    return max(solution["routes"].items(), key=lambda item: len(item[1]["path"]))


def drop_a_route(instance, solution):
    source, _ = longest_route(solution)
    del solution["routes"][source]
    return f"{source} has no route" if source != instance["sink"] else None


def take_a_missing_edge(instance, solution):
    _, route = longest_route(solution)
    route["path"].insert(1, "nowhere")
    route["copies"].append(0)
    return "not an edge"


def walk_in_a_circle(instance, solution):
    _, route = longest_route(solution)
    route["path"][:0] = route["path"][:2]
    route["copies"] += [0, 0]
    return "visits a node twice"


def squeeze_into_one_copy(instance, solution):
    had_more = any(any(route["copies"]) for route in solution["routes"].values())
    for route in solution["routes"].values():
        route["copies"] = [0] * len(route["copies"])
    return "copy 0 carries" if had_more else None


PROFILE = Profile(
    instances(),
    harmless={
        **{each.__name__: each for each in (rename, reorder_and_add_dearer_twins)},
        **{f"weights x {by:g}": scale_weights(by) for by in (1e7, 1e-7)},
        **{f"demands x 1e{exponent}": scale_demands(exponent) for exponent in (7, -7)},
    },
    spoilers={
        each.__name__: each for each in (drop_a_route, take_a_missing_edge, walk_in_a_circle, squeeze_into_one_copy)
    },
    size=5,
)
