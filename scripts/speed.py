"""Time `exact` beside `compact` on instance files, measure `fast`, and print a Markdown table.

python scripts/speed.py lot-sizing FILE... --time-limit 60
"""

import argparse
import json
from pathlib import Path

import optgap


def ending(result: optgap.Result) -> str:
    if result.status == "optimal":
        return f"{result.seconds:.3g} s"
    left = result.status if result.gap is None else f"gap {result.gap:.2%}"
    return f"{left} after {result.seconds:.0f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--fields", type=json.loads, default={}, help="overrides, as a JSON object")
    parser.add_argument("--time-limit", type=float, default=60, help="for exact")
    parser.add_argument("--compact-limit", type=float, default=30, help="for compact")
    args = parser.parse_args()

    print("| Instance | Objective | `exact` | `compact` | Speed-up | `fast` ratio | `fast` |")
    print("|---|---|---|---|---|---|---|")
    for path in args.files:
        instance = optgap.load(args.problem, path, **args.fields)
        comparison = optgap.compare(instance, ["fast"], time_limit=args.time_limit)
        exact, (fast,) = comparison.exact, comparison.results
        compact = optgap.solve(instance, "compact", time_limit=args.compact_limit)
        speed_up = f"{'' if compact.status == 'optimal' else 'over '}{compact.seconds / exact.seconds:.1f}"
        ratio = f"{fast.ratio:.4f}" if fast.ratio else f"at most {fast.ratio_range[1]:.4f}"
        print(
            f"| {path.stem} | {exact.objective:.10g} | {ending(exact)} | {ending(compact)} "
            f"| {speed_up if exact.status == 'optimal' else '-'} | {ratio} | {fast.seconds:.2g} s |",
            flush=True,
        )


if __name__ == "__main__":
    main()
