"""`compact`, from a dict to the judged result, beside the same model handed to highspy as finished matrices."""

import tempfile
from pathlib import Path

import highspy

import optgap
from sections.measuring import apart, header, row, timed

# Each problem's family, a tiny size, and one that takes seconds.
SIZES = {
    "hub": ("postal", 6, 22),
    "jrp": ("rolling", 20, 100),
    "lot-sizing": ("trucks", 8, 36),
    "gos": ("graded", 8, 20),
    "mcei": ("roads", 6, 15),
    "oled": ("noise", 4, 18),
    "airline": ("cities-tree", 5, 10),
    "mst-upgrade": ("budgeted", 6, 50),
}
TIME_LIMIT = 20
TINY_COUNT, LARGE_COUNT = 20, 4


def _direct(instance: optgap.Instance) -> float:
    reader = highspy.Highs()
    reader.silent()
    with tempfile.TemporaryDirectory() as folder:
        optgap.export(instance, f"{folder}/model.mps")
        reader.readModel(f"{folder}/model.mps")
    model = reader.getLp()

    def solve() -> None:
        highs = highspy.Highs()
        highs.silent()
        for name, value in (
            ("threads", 1),
            ("mip_rel_gap", 0.0),
            ("mip_abs_gap", 0.0),
            ("time_limit", float(TIME_LIMIT)),
        ):
            highs.setOptionValue(name, value)
        highs.passModel(model)
        highs.run()
        highs.getSolution()

    return timed(solve)[1]


def _ours(fields: dict) -> float:
    return timed(lambda: optgap.solve(optgap.load(fields["problem"], fields), "compact", time_limit=TIME_LIMIT))[1]


def _both(problem: str, family: str, size: int, count: int) -> str:
    optgap.solve(optgap.generate(problem, size=2), "compact")
    ours = direct = 0.0
    for seed in range(count):
        instance = optgap.generate(problem, family, size=size, seed=seed)
        ours += _ours(instance.to_dict())
        direct += _direct(instance)
    return f"{size} | {direct / count:.2g} s | {ours / direct:.2f}"


def beside_highspy(_: Path) -> None:
    header("Problem", "Tiny size", "highspy", "Ratio", "Larger size", "highspy", "Ratio")
    for problem, (family, tiny, large) in SIZES.items():
        row(problem, apart(_both, problem, family, tiny, TINY_COUNT), apart(_both, problem, family, large, LARGE_COUNT))
