from hypothesis import strategies as st

from tests.conformance.profile import Profile, awkward_names


@st.composite
def instances(draw):
    machine_grades = draw(st.lists(st.integers(1, 3), min_size=1, max_size=4))
    sizes = draw(st.sampled_from([st.integers(1, 30), st.sampled_from([0, 0.1, 0.2, 0.3, 2.5, 400])]))
    job = st.tuples(sizes, st.integers(min(machine_grades), 4))
    jobs = draw(st.lists(job, min_size=draw(st.sampled_from([6, 0])), max_size=9))
    return {
        "machines": [{"name": f"m{at}", "grade": grade} for at, grade in enumerate(machine_grades)],
        "jobs": [{"name": f"j{at}", "size": size, "grade": grade} for at, (size, grade) in enumerate(jobs)],
    }


def rename(instance, rng):
    for items in instance["machines"], instance["jobs"]:
        for item, name in zip(items, awkward_names(item["name"] for item in items).values(), strict=True):
            item["name"] = name
    return 1


def reorder(instance, rng):
    rng.shuffle(instance["machines"])
    rng.shuffle(instance["jobs"])
    return 1


def stretch_grades(instance, rng):
    for item in instance["machines"] + instance["jobs"]:
        item["grade"] = 10 * item["grade"] - 20
    return 1


def scale(factor):
    def change(instance, rng):
        for job in instance["jobs"]:
            job["size"] *= factor
        return factor

    return change


def drop_a_job(instance, solution):
    job, _ = solution["machine_of"].popitem()
    return f"{job} has no machine"


def invent_a_machine(instance, solution):
    solution["machine_of"][instance["jobs"][0]["name"]] = "nowhere"
    return "nowhere, which is not a machine"


def break_a_grade(instance, solution):
    job, machine = (
        pick(instance[kind], key=lambda item: item["grade"]) for pick, kind in ((min, "jobs"), (max, "machines"))
    )
    solution["machine_of"][job["name"]] = machine["name"]
    return f"job {job['name']} of grade" if machine["grade"] > job["grade"] else None


PROFILE = Profile(
    instances(),
    harmless={
        **{each.__name__: each for each in (rename, reorder, stretch_grades)},
        **{f"sizes x {by:g}": scale(by) for by in (1e7, 1e-7)},
    },
    spoilers={each.__name__: each for each in (drop_a_job, invent_a_machine, break_a_grade)},
)
