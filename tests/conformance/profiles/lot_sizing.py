import numpy as np
from hypothesis import strategies as st

from tests.conformance.profile import Profile, awkward_names

PER_UNIT = ("unit_cost", "holding_cost", "backlog_cost")


@st.composite
def instances(draw):
    horizon = draw(st.integers(1, 7))

    def series(values):
        return st.lists(st.sampled_from(values), min_size=horizon, max_size=horizon)

    def rate(values):
        return st.sampled_from(values) | series(values)

    amounts = draw(st.sampled_from([[0, 1, 3, 7, 12], [0, 0.1, 0.2, 2.5], [0, 1 / 7, np.pi, 5]]))
    return {
        "demand": draw(st.dictionaries(st.sampled_from("abc"), series(amounts), min_size=1)),
        "setup_cost": draw(rate([10, 0, 4.5, 30])),
        "unit_cost": draw(rate([0, 1, 3])),
        "holding_cost": draw(rate([1, 0, 0.3, 2])),
        "backlog_cost": draw(rate([1, 0, 2, 5]) | st.none()),
        "capacity": draw(rate([4, 0.3, 2.5, 9, 100]) | st.none()),
    }


def times(value, factor):
    """Multiply as one would on paper, without float round-off."""
    if isinstance(value, list):
        return [times(each, factor) for each in value]
    return None if value is None else float(f"{value * factor:.12g}")


def rename(instance, rng):
    instance["demand"] = dict(zip(awkward_names(instance["demand"]).values(), instance["demand"].values(), strict=True))
    return 1


def merge_retailers(instance, rng):
    instance["demand"] = {"all": np.sum(list(instance["demand"].values()), axis=0).tolist()}
    return 1


def scale_costs(factor):
    def change(instance, rng):
        instance |= {field: times(instance[field], factor) for field in ("setup_cost", *PER_UNIT)}
        return factor

    return change


def scale_quantities(factor):
    def change(instance, rng):
        instance["demand"] = {name: times(series, factor) for name, series in instance["demand"].items()}
        instance["capacity"] = times(instance["capacity"], factor)
        instance |= {field: times(instance[field], 1 / factor) for field in PER_UNIT}
        return 1

    return change


def drop_a_period(instance, solution):
    solution["orders"].pop()
    return "orders are given for"


def order_too_little(instance, solution):
    solution["orders"] = [order * 0.999 for order in solution["orders"]]
    return "still owed" if any(solution["orders"]) else None


def send_goods_back(instance, solution):
    solution["orders"][-1] = -1
    return "below 0"


def order_late(instance, solution):
    *early, _ = orders = solution["orders"]
    solution["orders"] = [*(0 for _ in early), sum(orders)]
    is_needed_early = any(any(series[:-1]) for series in instance["demand"].values())
    return "without backlog" if instance["backlog_cost"] is None and is_needed_early else None


PROFILE = Profile(
    instances(),
    harmless={
        "rename": rename,
        "merge retailers": merge_retailers,
        **{f"costs x {by:g}": scale_costs(by) for by in (1e7, 1e-7)},
        **{f"quantities x {by:g}": scale_quantities(by) for by in (1e7, 1e-7)},
    },
    spoilers={each.__name__: each for each in (drop_a_period, order_too_little, send_goods_back, order_late)},
)
