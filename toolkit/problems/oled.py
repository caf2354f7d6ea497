from optgap.data.oled import generators, judge, readers
from optgap.data.oled.instance import OledInstance, OledSolution
from optgap.heuristics.oled.fast import fast
from optgap.heuristics.oled.rounding import rounding
from optgap.heuristics.oled.single_line import single_line
from optgap.spec import Guarantee, Method, Problem, Sense, exact_method

PROBLEM = Problem(
    title="Show a picture by driving one or two rows at a time, in least time",
    objective="addressing time",
    sense=Sense.MINIMISE,
    instance=OledInstance,
    solution=OledSolution,
    evaluate=judge.evaluate,
    describe=judge.describe,
    read=readers.read,
    reading_options={"resize": "scale a picture file to WIDTHxHEIGHT pixels, as in 160x120"},
    sample=("optgap.data.oled", "sample.csv"),
    sample_fields={"bandwidth": 2},
    families={"landscape": generators.landscape, "icon": generators.icon, "noise": generators.noise},
    max_generated_size=generators.MAX_SIZE,
    compact="optgap.models.oled.compact:COMPACT",
    exact=exact_method("optgap.models.oled.exact:exact", "a master over row times, with cuts from maximum flows"),
    heuristics=(
        Method("single-line", single_line, "drive row by row", Guarantee(2, "Karrenbauer, Section 3.1")),
        Method("rounding", rounding, "round the LP's row times up, and repair", uses_solver=True),
        Method("fast", fast, "cover cuts from maximum flows, with no solver"),
    ),
)
