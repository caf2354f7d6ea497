"""Karrenbauer's bandwidth experiment: the addressing time of pictures as a share of row by row.

python scripts/oled_bandwidth.py PICTURE... --time-limit 120
"""

import argparse
from pathlib import Path

import optgap


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pictures", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=120)
    args = parser.parse_args()

    print("| Picture | Bandwidth | Fractional time | Share of row by row | `exact` | `rounding` | `fast` |")
    print("|---|---|---|---|---|---|---|")
    for path in args.pictures:
        for bandwidth in (1, 2, 3, 4, None):
            instance = optgap.load("oled", path, bandwidth=bandwidth, timing="fractional")
            methods = ["single-line", "fast"] + ["rounding"] * (bandwidth is not None)
            comparison = optgap.compare(instance, methods, time_limit=args.time_limit)
            exact, (single, *others) = comparison.exact, comparison.results
            share = exact.objective / single.objective
            fast, rounding, *_ = [*(f"{each.ratio_range[1]:.4f}, {each.seconds:.1f} s" for each in others), "-"]
            proof = "proven" if exact.status == "optimal" else f"gap {exact.gap:.4%}"
            print(
                f"| {path.stem} | {bandwidth or 'any'} | {exact.objective:.2f} | {share:.1%} "
                f"| {proof}, {exact.seconds:.1f} s | {rounding} | {fast} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
