from hypothesis import strategies as st

from tests.conformance.profile import Profile, awkward_names


@st.composite
def instances(draw):
    size = draw(st.sampled_from([6, 5, 4, 2, 1]))
    node = st.integers(0, size - 1)
    pairs = [(at, draw(st.integers(0, at - 1))) for at in range(1, size)]
    pairs += draw(st.lists(st.tuples(node, node), min_size=1, max_size=5))
    weight = st.sampled_from(draw(st.sampled_from([[9, 4, 12, 7, 0, -3], [0.1, 0.2, -0.3, 0.4]])))
    reduction = st.sampled_from([3, 5, 0, 0.1, 14])
    cost = st.sampled_from(draw(st.sampled_from([[4, 3, 7, 0, 11], [5, 5.0000001, 4.9999999, 0.1]])))
    return {
        "edges": [
            {"u": f"n{u}", "v": f"n{v}", "weight": draw(weight), "reduction": draw(reduction), "cost": draw(cost)}
            for u, v in pairs
        ],
        "budget": draw(st.sampled_from([10, 7.5, None, 0, 1000])),
    }


def rename(instance, rng):
    new = awkward_names(edge[end] for edge in instance["edges"] for end in "uv")
    instance["edges"] = [edge | {end: new[edge[end]] for end in "uv"} for edge in instance["edges"]]
    return 1


def reorder_and_add_twins_and_loops(instance, rng):
    edges = instance["edges"]
    edges += [each | {"u": each["v"], "v": each["u"], "weight": each["weight"] + 1} for each in edges]
    edges.append(edges[0] | {"v": edges[0]["u"], "weight": -100})
    rng.shuffle(edges)
    return 1


def scale(exponent):
    def change(instance, rng):
        for edge in instance["edges"]:
            edge.update({name: float(f"{edge[name]}e{exponent}") for name in ("weight", "reduction", "cost")})
        if instance["budget"] is not None:
            instance["budget"] = float(f"{instance['budget']}e{exponent}")
        return 10.0**exponent

    return change


def drop_an_edge(instance, solution):
    solution["tree"].pop()
    return "does not join"


def close_a_cycle(instance, solution):
    spare = [at for at in range(len(instance["edges"])) if at not in solution["tree"]]
    solution["tree"] += spare[:1]
    return "closes a cycle" if spare else None


def count_from_the_end(instance, solution):
    solution["tree"][0] -= len(instance["edges"])
    return "there is no edge"


def upgrade_twice(instance, solution):
    solution["upgraded"] = solution["tree"][:1] * 2
    return "listed 2 times"


def upgrade_everything(instance, solution):
    solution["upgraded"] = list(range(len(instance["edges"])))
    too_dear = instance["budget"] is not None and sum(edge["cost"] for edge in instance["edges"]) > instance["budget"]
    return "above the budget" if too_dear else None


PROFILE = Profile(
    instances(),
    harmless={
        **{each.__name__: each for each in (rename, reorder_and_add_twins_and_loops)},
        **{f"numbers x 1e{exponent}": scale(exponent) for exponent in (7, -7)},
    },
    spoilers={
        each.__name__: each
        for each in (drop_an_edge, close_a_cycle, count_from_the_end, upgrade_twice, upgrade_everything)
    },
)
