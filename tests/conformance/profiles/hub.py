import numpy as np
from hypothesis import strategies as st

from tests.conformance.profile import Profile, awkward_names


@st.composite
def instances(draw):
    size = draw(st.integers(1, 7))
    instance = {"nodes": [f"n{at}" for at in range(size)], "hubs": draw(st.integers(1, size))}

    def matrix(numbers, columns=size):
        return draw(st.lists(st.lists(numbers, min_size=columns, max_size=columns), min_size=size, max_size=size))

    if draw(st.booleans()):
        points = np.array(matrix(st.integers(0, 20), 2))
        instance["distance"] = np.abs(points[:, None] - points).sum(axis=2).tolist()
    else:
        instance["distance"] = matrix(st.integers(0, 30))
    if draw(st.booleans()):
        instance["flow"] = matrix(st.sampled_from([0, 0.1, 1, 20]))
        instance |= {leg: draw(st.sampled_from([0, 0.2, 1, 3])) for leg in ("collection", "transfer", "distribution")}
    return instance


def rename(instance, rng):
    instance["nodes"] = list(awkward_names(instance["nodes"]).values())
    return 1


def reorder(instance, rng):
    order = rng.permutation(len(instance["nodes"]))
    instance["nodes"] = [instance["nodes"][at] for at in order]
    for field in {"distance", "flow"} & set(instance):
        instance[field] = np.array(instance[field])[np.ix_(order, order)].tolist()
    return 1


def scale(field, factor):
    def change(instance, rng):
        uniform = (1 - np.eye(len(instance["nodes"]))) / 2
        instance[field] = (np.array(instance.get(field, uniform)) * factor).tolist()
        return factor

    return change


def drop_a_node(instance, solution):
    node, _ = solution["hub_of"].popitem()
    return f"{node} has no hub"


def invent_a_hub(instance, solution):
    solution["hub_of"][instance["nodes"][0]] = "nowhere"
    return "nowhere is not a node"


def open_another_hub(instance, solution):
    for node, hub in solution["hub_of"].items():
        if node != hub:
            solution["hub_of"][node] = node
            return f"exactly {instance['hubs']}"
    return None


def swap_two_hubs(instance, solution):
    first, *others = sorted(set(solution["hub_of"].values()))
    if not others:
        return None
    solution["hub_of"] |= {first: others[0], others[0]: first}
    return "not to itself"


PROFILE = Profile(
    instances(),
    harmless={
        "rename": rename,
        "reorder": reorder,
        **{f"{field} x {by:g}": scale(field, by) for field in ("distance", "flow") for by in (1e7, 1e-7)},
    },
    spoilers={each.__name__: each for each in (drop_a_node, invent_a_hub, open_another_hub, swap_two_hubs)},
)
