"""The report's two charts, as data URIs."""

import base64
import io
import itertools
import math
import statistics
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.figure import Figure

from optgap.plots.style import COLOURS
from optgap.studies.summary import Summary

_MARKERS = "osD^vPX*"


def ratio_by_size(summaries: Sequence[Summary]) -> str | None:
    axes = _axes("Size", "Ratio: mean (solid) and worst (dotted)")
    for summary, style in zip(summaries, _styles(), strict=False):
        by_size: dict[int, list[float]] = {}
        for row in summary.rows:
            if row.case.size is not None and row.result.ratio is not None and math.isfinite(row.result.ratio):
                by_size.setdefault(row.case.size, []).append(row.result.ratio)
        if sizes := sorted(by_size):
            axes.plot(sizes, [statistics.mean(by_size[size]) for size in sizes], label=summary.method, **style)
            axes.plot(sizes, [max(by_size[size]) for size in sizes], linestyle=":", fillstyle="none", **style)
            axes.set_xticks(sorted({*sizes, *(axes.get_xticks() if len(axes.lines) > 2 else ())}))
    return _encoded(axes)


def time_against_quality(summaries: Sequence[Summary]) -> str | None:
    axes = _axes("Mean seconds", "Mean ratio, with its 95% interval")
    axes.set_xscale("log")
    for summary, style in zip(summaries, _styles(), strict=False):
        if summary.mean is not None and math.isfinite(summary.mean) and summary.mean_seconds:
            low, high = summary.interval or (summary.mean, summary.mean)
            spread = [[summary.mean - low], [high - summary.mean]]
            axes.errorbar(
                summary.mean_seconds, summary.mean, spread, label=summary.method, capsize=4, markersize=8, **style
            )
    return _encoded(axes)


def _styles() -> Iterator[dict[str, str]]:
    return (
        {"color": c, "marker": m} for c, m in zip(itertools.cycle(COLOURS), itertools.cycle(_MARKERS), strict=False)
    )


def _axes(across: str, up: str) -> Any:
    axes = Figure(figsize=(8, 3.8), layout="constrained").subplots()
    axes.set(xlabel=across, ylabel=up)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    return axes


def _encoded(axes: Any) -> str | None:
    if not axes.lines:
        return None
    # Given explicitly, so that a name with a leading underscore is not hidden.
    handles = [each for each in axes.containers or axes.lines if not each.get_label().startswith("_child")]
    legend = axes.figure.legend(
        handles, [f" {each.get_label()[-40:]}" for each in handles], loc="outside right upper", frameon=False
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    drawn = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # of letters that the font lacks
        axes.figure.savefig(drawn, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(drawn.getvalue()).decode()
