from optgap.data.lot_sizing import generators, judge, readers
from optgap.data.lot_sizing.instance import MAX_PERIODS, LotSizingInstance, LotSizingSolution
from optgap.heuristics.lot_sizing import ghost
from optgap.heuristics.lot_sizing.fast import fast
from optgap.heuristics.lot_sizing.linearised import dp
from optgap.heuristics.lot_sizing.silver_meal import silver_meal
from optgap.spec import Game, Guarantee, Method, Problem, Sense, exact_method


def _alone(instance: LotSizingInstance, retailer: str) -> LotSizingInstance:
    fields = {name: getattr(instance, name) for name in LotSizingInstance.model_fields}
    return LotSizingInstance.from_dict(fields | {"demand": {retailer: instance.demand[retailer]}}, retailer)


PROBLEM = Problem(
    title="Plan orders in batches over time, at least setup, holding and backlog cost",
    objective="plan cost",
    sense=Sense.MINIMISE,
    instance=LotSizingInstance,
    solution=LotSizingSolution,
    evaluate=judge.evaluate,
    describe=judge.describe,
    read=readers.read,
    sample=("optgap.data.lot_sizing", "sample.csv"),
    sample_fields={"setup_cost": 240, "holding_cost": 1, "backlog_cost": 2, "capacity": 150},
    families={"trucks": generators.trucks, "lumpy": generators.lumpy, "seasonal": generators.seasonal},
    max_generated_size=MAX_PERIODS,
    compact="optgap.models.lot_sizing.compact:COMPACT",
    exact=exact_method("optgap.models.lot_sizing.exact:exact", "a dynamic programme, or else the compact model"),
    heuristics=(
        Method(
            "ghost",
            ghost.ghost,
            "the plan behind the cost shares (Algorithm 2.1)",
            Guarantee(
                ghost.factor,
                "Yang, Wang and Xu, Theorem 1",
                formula="6b",
                requires="positive holding and backlog costs, within a factor b of each other",
                precondition=ghost.why_no_guarantee,
            ),
        ),
        Method("dp", dp, "Wagner-Whitin with batches charged by the unit", Guarantee(2, "1 + x/u ≤ 2⌈x/u⌉ for x > 0")),
        Method("silver-meal", silver_meal, "extend each order while its cost a period falls"),
        Method("fast", fast, "the dynamic programme on a coarse grid"),
    ),
    game=Game(ghost.shares, "ghost", _alone),
)
