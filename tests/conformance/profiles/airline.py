from hypothesis import strategies as st

from tests.conformance.profile import Profile, awkward_names


@st.composite
def instances(draw):
    passengers = draw(st.sampled_from([st.integers(1, 60), st.integers(1, 3), st.sampled_from([4, 4, 8])]))
    weights = draw(st.lists(passengers, min_size=2, max_size=5))
    return {"passengers": {f"c{at}": weight for at, weight in enumerate(weights)}, "tree": draw(st.booleans())}


def rename(instance, rng):
    names = awkward_names(instance["passengers"])
    instance["passengers"] = {names[city]: each for city, each in instance["passengers"].items()}
    return 1


def reorder(instance, rng):
    cities = list(instance["passengers"].items())
    rng.shuffle(cities)
    instance["passengers"] = dict(cities)
    return 1


def remove_a_seat(instance, solution):
    flight = max(solution["flights"], key=lambda flight: flight["seats"])
    flight["seats"] -= 1
    return "seats for" if flight["seats"] else "at least 1"


def split_a_seat(instance, solution):
    solution["flights"][0]["seats"] += 0.5
    return "whole number"


def cut_off_a_city(instance, solution):
    city = solution["flights"][0]["u"]
    solution["flights"] = [flight for flight in solution["flights"] if city not in (flight["u"], flight["v"])]
    return "not connected"


def invent_a_city(instance, solution):
    solution["flights"][0]["v"] = "nowhere"
    return "nowhere, which is not a city"


def fly_in_a_circle(instance, solution):
    solution["flights"][0]["v"] = solution["flights"][0]["u"]
    return "to itself"


def repeat_a_flight(instance, solution):
    flight = solution["flights"][0]
    solution["flights"].append({"u": flight["v"], "v": flight["u"], "seats": 1})
    return "listed twice"


def close_a_cycle(instance, solution):
    cities = list(instance["passengers"])
    solution["flights"] = [{"u": cities[at - 1], "v": city, "seats": 10**6} for at, city in enumerate(cities)]
    return "not a tree" if instance["tree"] and len(cities) > 2 else None


SPOILERS = (remove_a_seat, split_a_seat, cut_off_a_city, invent_a_city, fly_in_a_circle, repeat_a_flight, close_a_cycle)

PROFILE = Profile(
    instances(),
    harmless={each.__name__: each for each in (rename, reorder)},
    spoilers={each.__name__: each for each in SPOILERS},
)
