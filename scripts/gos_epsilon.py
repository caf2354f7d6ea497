"""Measure each approximation scheme's ratio and time against epsilon, and print a Markdown table.

python scripts/gos_epsilon.py
"""

import time

import optgap

SCHEMES = ("ptas", "fixed-machines", "fptas", "fixed-grades")
EPSILONS = (0.9, 0.5, 0.3, 0.1, 0.01)
INSTANCES = (("graded", 12), ("graded", 24), ("skewed", 60))


def cell(instance: optgap.Instance, scheme: str, epsilon: float, optimum: float) -> str:
    started = time.perf_counter()
    try:
        result = optgap.solve(instance, scheme, params={"epsilon": epsilon})
        outcome = f"{optimum / result.objective:.4f}" if result.objective else result.status
    except optgap.TooLargeError:
        outcome = "refused"
    return f"{outcome}, {time.perf_counter() - started:.3f} s"


def main() -> None:
    print("| Instance | ε | Guarantee | " + " | ".join(f"`{scheme}`" for scheme in SCHEMES) + " |")
    print("|---" * (3 + len(SCHEMES)) + "|")
    for family, size in INSTANCES:
        instance = optgap.generate("gos", family, size=size)
        best = optgap.solve(instance, "exact")
        if best.status != "optimal" or best.objective is None:
            raise SystemExit(f"the optimum of {family} at size {size} was not proven")
        for epsilon in EPSILONS:
            cells = " | ".join(cell(instance, scheme, epsilon, best.objective) for scheme in SCHEMES)
            print(f"| {family}, {size} jobs | {epsilon} | {1 / (1 - epsilon):.3g} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
