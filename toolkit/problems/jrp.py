from optgap.data.jrp import generators, judge, readers
from optgap.data.jrp.instance import JrpInstance, JrpSolution
from optgap.heuristics.jrp import rounding
from optgap.heuristics.jrp.fast import fast
from optgap.spec import Guarantee, Method, Problem, Sense, exact_method

PROBLEM = Problem(
    title="Time retailers' orders to meet deadlines and share warehouse orders",
    objective="ordering cost",
    sense=Sense.MINIMISE,
    instance=JrpInstance,
    solution=JrpSolution,
    evaluate=judge.evaluate,
    describe=judge.describe,
    read=readers.read,
    reading_options={"dates": "dmy or mdy: whether the day or the month comes first in 03/04/2026"},
    option_readers={"retailer_cost": readers.read_retailer_cost},
    sample=("optgap.data.jrp", "sample.csv"),
    sample_fields={"warehouse_cost": 100, "retailer_cost": {"Bakery": 5, "Florist": 30, "Grocer": 90, "Kiosk": 15}},
    families={"uniform": generators.uniform, "sparse": generators.sparse, "rolling": generators.rolling},
    max_generated_size=generators.MAX_SIZE,
    compact="optgap.models.jrp.compact:COMPACT",
    exact=exact_method("optgap.models.jrp.exact:exact", "reductions, then the model on each block of time"),
    heuristics=(
        Method(
            "grid",
            rounding.grid,
            "round the LP with evenly spaced warehouse orders",
            Guarantee(
                rounding.grid_factor,
                "Nonner and Souza, Theorem 1 and Lemma 2",
                formula="1.8, or max(2, 1/c) for a given c",
            ),
            uses_solver=True,
        ),
        Method(
            "random-gaps",
            rounding.random_gaps,
            "round the LP with random gaps between warehouse orders",
            Guarantee(2, "Nonner and Souza, Lemmas 4 to 6", "expected"),
            uses_solver=True,
        ),
        Method(
            "five-thirds",
            rounding.five_thirds,
            "the grid or random gaps, by how the LP's cost is split",
            Guarantee(5 / 3, "Nonner and Souza, Theorem 3", "expected", formula="5/3"),
            uses_solver=True,
        ),
        Method(
            "skewed-gaps",
            rounding.skewed_gaps,
            "random gaps from a better distribution",
            Guarantee(1.574, "Bienkowski et al., arXiv:1212.3233", "expected"),
            uses_solver=True,
        ),
        Method("fast", fast, "beam search through time over the warehouse's orders"),
    ),
)
