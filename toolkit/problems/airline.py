from optgap.data.airline import generators, judge, readers
from optgap.data.airline.instance import MAX_CITIES, AirlineInstance, AirlineSolution
from optgap.heuristics.airline.fast import fast
from optgap.heuristics.airline.network import network, tree
from optgap.heuristics.airline.partition import factor, partition
from optgap.models.airline.exact import exact
from optgap.spec import Guarantee, Method, Problem, Sense

_PAPER = "Nakano, Uehara and Uno"


def _needs_a_tree(instance: AirlineInstance) -> str | None:
    return "it may close a cycle, and the instance asks for a tree" if instance.tree else None


PROBLEM = Problem(
    title="Connect cities by flights that seat their passengers, with the fewest seats",
    objective="total seats",
    sense=Sense.MINIMISE,
    instance=AirlineInstance,
    solution=AirlineSolution,
    evaluate=judge.evaluate,
    describe=judge.describe,
    read=readers.read,
    sample=("optgap.data.airline", "sample.csv"),
    families={
        "cities": generators.cities,
        "cities-tree": generators.cities_tree,
        "similar-tree": generators.similar_tree,
        "light-tree": generators.light_tree,
    },
    max_generated_size=MAX_CITIES,
    compact="optgap.models.airline.compact:COMPACT",
    exact=Method("exact", exact, "the paper's network, or for a tree set partition in whole numbers"),
    heuristics=(
        Method(
            "network",
            network,
            "pair cities off until a star or a ring is left",
            Guarantee(1, f"{_PAPER}, Theorem 1"),
            not_for=_needs_a_tree,
        ),
        Method(
            "tree", tree, "the same, without the flight that closes a cycle", Guarantee(2, f"{_PAPER}, Corollary 1")
        ),
        Method(
            "partition",
            partition,
            "a caterpillar across the sides of an FPTAS for set partition",
            Guarantee(factor, f"{_PAPER}, Theorem 4, corrected", formula="1+epsilon; times 4/3 without --tree"),
        ),
        Method("fast", fast, "network, or for a tree a caterpillar across the sides that differencing finds"),
    ),
)
