from optgap.data.mst_upgrade import generators, judge, readers
from optgap.data.mst_upgrade.instance import MstUpgradeInstance, MstUpgradeSolution
from optgap.heuristics.mst_upgrade.fast import fast
from optgap.heuristics.mst_upgrade.lagrangian import lagrangian
from optgap.heuristics.mst_upgrade.mst import has_budget, mst
from optgap.models.mst_upgrade.exact import exact
from optgap.spec import Guarantee, Method, Problem, Sense

PROBLEM = Problem(
    title="Choose edges to upgrade so that a spanning tree is lightest",
    objective="total weight",
    sense=Sense.MINIMISE,
    instance=MstUpgradeInstance,
    solution=MstUpgradeSolution,
    evaluate=judge.evaluate,
    describe=judge.describe,
    read=readers.read,
    sample=("optgap.data.mst_upgrade", "sample.csv"),
    sample_fields={"budget": 40},
    families={
        "budgeted": generators.budgeted,
        "unbudgeted": generators.unbudgeted,
        "correlated": generators.correlated,
    },
    max_generated_size=generators.MAX_SIZE,
    compact="optgap.models.mst_upgrade.compact:COMPACT",
    exact=Method("exact", exact, "Lagrangian bounds, fixing by reduced cost and a dynamic programme, in whole numbers"),
    heuristics=(
        Method(
            "mst",
            mst,
            "a minimum spanning tree with each edge upgraded where that pays; no budget",
            Guarantee(1, "Wang and Wu, Theorem 2.7", requires="no budget"),
            not_for=has_budget,
        ),
        Method("lagrangian", lagrangian, "put a price on the budget, then solve a knapsack on the best trees"),
        Method("fast", fast, "a beam search round the Lagrangian tree"),
    ),
)
