"""Run `exact` and `fast` on benchmark files with known optima, and print a Markdown table.

    python scripts/published_optima.py BENCHMARKS --problem hub --match 'ap/|cab/'

BENCHMARKS is a folder with an `optima.csv` of `problem,file,options,optimum,source`. A source that ends in
"objective / N" was published divided by N. The exit status is 1 if an optimum is missed or not proven.
"""

import argparse
import csv
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

PUBLISHED_ROUNDING = 0.01


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmarks", type=Path)
    parser.add_argument("--problem", required=True)
    parser.add_argument("--match", default="", help="a regular expression that the file must match")
    parser.add_argument("--time-limit", default="300")
    args = parser.parse_args()

    with (args.benchmarks / "optima.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["problem"] == args.problem]
    print("| File | Known optimum | `exact` | Status | Seconds | `fast` ratio | Seconds |")
    print("|---|---|---|---|---|---|---|")
    missed = 0
    for row in (row for row in rows if re.search(args.match, row["file"])):
        words = ["compare", args.problem, args.benchmarks / row["file"], *shlex.split(row["options"])]
        words += ["--method", "fast", "--time-limit", args.time_limit, "--json"]
        ended = subprocess.run([sys.executable, "-m", "optgap", *words], capture_output=True, text=True)
        if ended.returncode:
            sys.exit(ended.stderr)
        comparison = json.loads(ended.stdout)
        exact, (fast,) = comparison["exact"], comparison["results"]
        divisor = re.search(r"objective / (\d+)$", row["source"])
        found = exact["objective"] / (int(divisor[1]) if divisor else 1)
        missed += exact["status"] != "optimal" or abs(found - float(row["optimum"])) > PUBLISHED_ROUNDING
        ratio = "-" if fast["ratio"] is None else f"{fast['ratio']:.4f}"
        print(
            f"| {row['file']} {row['options']} | {row['optimum']} | {found:.2f} | {exact['status']} "
            f"| {exact['seconds']:.2f} | {ratio} | {fast['seconds']:.2f} |",
            flush=True,
        )
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
