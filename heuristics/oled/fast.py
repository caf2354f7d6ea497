"""A combinatorial heuristic that needs no LP."""

import numpy as np

from optgap.data.oled.instance import OledInstance, OledSolution
from optgap.data.run import Answer, Run
from optgap.models.oled.timings import Lines, Picture, completed


def fast(instance: OledInstance, run: Run) -> Answer[OledSolution]:
    """From the top down, drive each pair for what its two rows still have in common, if that saves time."""
    picture = Picture(instance)
    lines = Lines.within(picture.rows, min(instance.reach, 4))
    rest, on_times = picture.levels.copy(), np.zeros((len(lines), picture.levels.shape[1]))
    for line in np.lexsort((lines.lower, lines.upper)):
        rows = [lines.upper[line], lines.lower[line]]
        common = rest[rows].min(axis=0)
        if rows[0] != rows[1] and common.max() + (rest[rows] - common).max(axis=1).sum() < rest[rows].max(axis=1).sum():
            on_times[line] = common
            rest[rows] -= common
    return Answer(picture.solution(lines, completed(picture.levels, lines, on_times)), picture.simple_bound())
