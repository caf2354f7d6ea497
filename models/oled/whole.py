"""Whole on-times for whole row timings. A flow gives halves, and odd cycles of them may cost a single line."""

from dataclasses import dataclass

import numpy as np

from optgap.data.fields import Floats
from optgap.data.run import Run
from optgap.models.oled.flows import Flow, route
from optgap.models.oled.timings import Lines, Picture, completed

_OUTSIDE = -1  # where the half of a single line leads: it may round either way


@dataclass(frozen=True)
class Schedule:
    on_times: Floats  # [line, column], showing the picture in full
    flow: Flow
    repaired: list[int]  # the columns whose odd cycles took more time than was given


def whole_schedule(picture: Picture, lines: Lines, times: Floats, run: Run) -> Schedule:
    """What the times cannot show is left to single rows."""
    flow = route(picture.levels, lines, times, run)
    on_times = completed(picture.levels, lines, flow.on_times)
    given = np.maximum(times[: picture.rows], np.ceil(on_times[: picture.rows].max(axis=1)))
    single_times, repaired = given.copy(), []
    for column in np.flatnonzero((on_times % 1).any(axis=0)).tolist():
        _round_column(on_times[:, column], lines, single_times)
        if (on_times[: picture.rows, column] > given).any():
            repaired.append(column)
    return Schedule(on_times, flow, repaired)


def _round_column(on_times: Floats, lines: Lines, single_times: Floats) -> None:
    """Round the halves down and up by turns along closed tours, which keeps each row's sum."""
    halves: dict[int, dict[int, int]] = {_OUTSIDE: {}}  # by row: the line to each neighbour
    for line in np.flatnonzero(on_times % 1).tolist():
        upper, lower = int(lines.upper[line]), int(lines.lower[line])
        lower = _OUTSIDE if lower == upper else lower
        halves.setdefault(upper, {})[lower] = line
        halves.setdefault(lower, {})[upper] = line
    # An odd tour leaves its first row one off, so tours start where a single line can make that up.
    for start in sorted(halves, key=lambda row: (row != _OUTSIDE, single_times[row] == 0)):
        tour = _tour(halves, start)
        first = 0.5 if start != _OUTSIDE and on_times[start] >= 1 else -0.5
        on_times[tour[0::2]] += first
        on_times[tour[1::2]] -= first
        if len(tour) % 2 and start != _OUTSIDE:
            on_times[start] -= 2 * first
            single_times[start] = max(single_times[start], on_times[start])


def _tour(halves: dict[int, dict[int, int]], start: int) -> list[int]:
    """The lines of an Euler tour from the start, taken out of `halves`."""
    path, tour = [(start, -1)], []
    while path:
        row, line = path[-1]
        if halves[row]:
            other, onward = halves[row].popitem()
            del halves[other][row]
            path.append((other, onward))
        else:
            path.pop()
            tour.append(line)
    return tour[:-1]
