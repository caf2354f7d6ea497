"""Whole commands: start-up, and a study's throughput."""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from sections.measuring import header, row, timed

STUDY = ["study", "hub", "--family", "postal", "--size", "30", "--count", "120"]


def _seconds(*words: str) -> float:
    return timed(lambda: subprocess.run([sys.executable, *words], capture_output=True, check=True))[1]


def start_up(_: Path) -> None:
    pairs = [(_seconds("-m", "optgap", "--help"), _seconds("-c", "import pyomo.environ")) for _ in range(11)]
    ours, pyomo = map(median, zip(*pairs, strict=True))
    header("`optgap --help`", "`import pyomo.environ`", "Ratio")
    row(f"{ours:.3f} s", f"{pyomo:.3f} s", f"{ours / pyomo:.2f}")


def study_workers(_: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        one, two = (_seconds("-m", "optgap", *STUDY, "--workers", count, "-o", f"{folder}/{count}") for count in "12")
    header("Command", "One worker", "Two workers", "Throughput ratio")
    row(f"`optgap {' '.join(STUDY)}`", f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}")
