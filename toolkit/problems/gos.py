from optgap.data.gos import generators, judge, readers
from optgap.data.gos.instance import MAX_ITEMS, GosInstance, GosSolution
from optgap.heuristics.gos.fast import fast
from optgap.heuristics.gos.greedy import greedy
from optgap.spec import Guarantee, Method, Problem, Sense, exact_method

PROBLEM = Problem(
    title="Allocate graded jobs to machines, to make the least load greatest",
    objective="least load",
    sense=Sense.MAXIMISE,
    instance=GosInstance,
    solution=GosSolution,
    evaluate=judge.evaluate,
    describe=judge.describe,
    read=readers.read,
    option_readers={"machines": readers.read_machines},
    sample=("optgap.data.gos", "sample.json"),
    families={"graded": generators.graded, "partition": generators.partition, "skewed": generators.skewed},
    max_generated_size=MAX_ITEMS,
    compact="optgap.models.gos.compact:COMPACT",
    exact=exact_method("optgap.models.gos.exact:exact", "bin completion and the configuration LP, started from fast"),
    heuristics=(
        Method("greedy", greedy, "fill each machine to half the average", Guarantee(2, "Li, Li and Li, Observation 2")),
        Method("fast", fast, "local search that shares out the jobs of two machines afresh"),
    ),
)
