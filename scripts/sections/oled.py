"""Karrenbauer's bandwidth experiment: the addressing time of pictures as a share of row by row."""

from pathlib import Path

import optgap
from sections.measuring import apart, header, row, solved

TIME_LIMIT = 120


def bandwidths(benchmarks: Path) -> None:
    header(
        "Picture",
        "Bandwidth",
        "Fractional time",
        "Share of row by row",
        "`exact`",
        "`rounding` / bound",
        "`fast` / bound",
    )
    for path in sorted((benchmarks / "images").glob("*.png")):
        for bandwidth in (1, 2, 3, 4, None):
            instance = optgap.load("oled", path, bandwidth=bandwidth, timing="fractional")
            exact = apart(solved, instance, "exact", TIME_LIMIT)
            share = exact.objective / solved(instance, "single-line").objective
            rounding = f"{solved(instance, 'rounding').objective / exact.bound:.4f}" if bandwidth else "-"
            fast = solved(instance, "fast")
            cells = exact, rounding, f"{fast.objective / exact.bound:.4f} in {fast.seconds:.1f} s"
            row(path.stem, bandwidth or "any", f"{exact.objective:.2f}", f"{share:.1%}", *cells)
