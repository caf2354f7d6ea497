from optgap.data.hub import generators, judge, readers
from optgap.data.hub.distances import keep_metric
from optgap.data.hub.instance import MAX_NODES, HubInstance, HubSolution
from optgap.heuristics.hub.fast import fast
from optgap.heuristics.hub.star import star, why_no_guarantee
from optgap.spec import Guarantee, Method, Problem, Sense, exact_method

PROBLEM = Problem(
    title="Open hubs and attach each node to one, at least routing cost",
    objective="routing cost",
    sense=Sense.MINIMISE,
    instance=HubInstance,
    solution=HubSolution,
    evaluate=judge.evaluate,
    describe=judge.describe,
    read=readers.read,
    option_readers={"flow": readers.read_flow},
    sample=("optgap.data.hub", "sample.csv"),
    sample_fields={"hubs": 3},
    families={
        "uniform": generators.uniform,
        "postal": generators.postal,
        "asymmetric": generators.asymmetric,
        "two-towns": generators.two_towns,
    },
    tight_families=("two-towns",),
    mend=keep_metric,
    max_generated_size=MAX_NODES,
    compact="optgap.models.hub.compact:COMPACT",
    exact=exact_method("optgap.models.hub.exact:exact", "branch and cut on transport potentials, started from fast"),
    heuristics=(
        Method(
            "star",
            star,
            "attach every non-hub to the most central node",
            Guarantee(
                2,
                "Chen, Hsieh, Hung and Wu, Theorem 1",
                requires="metric distances, uniform flow and equal factors",
                precondition=why_no_guarantee,
            ),
        ),
        Method("fast", fast, "iterated local search over hubs and allocations"),
    ),
)
