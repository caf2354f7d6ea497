"""Exact addressing by the paper's combinatorial separation."""

from collections.abc import Callable
from contextlib import suppress

from optgap.data.oled.instance import OledInstance, OledSolution
from optgap.data.run import Answer, Run, Stopped
from optgap.models.oled.integer import IntegerSearch, rounded_up, whole_bound
from optgap.models.oled.master import LISTED_REACH, Master
from optgap.models.oled.timings import completed
from optgap.models.oled.whole import whole_schedule

_QUICK_CELLS = 5000


def exact(instance: OledInstance, run: Run, start: Callable[[], OledSolution]) -> Answer[OledSolution]:
    if instance.reach > LISTED_REACH and instance.image.size > _QUICK_CELLS:
        start()  # the proof may take very long, and the LP's early times are poor
    try:
        master = Master(instance, run)
    except Stopped:
        return Answer(start())
    with suppress(Stopped):
        master.optimise()
    picture, lines = master.picture, master.lines
    if master.flow is None:
        # One more flow turns the last times into a schedule, and is worth having even past the deadline.
        on_times = whole_schedule(picture, lines, rounded_up(master.times), Run()).on_times
        bound = whole_bound(master.bound) if instance.timing == "integer" else master.bound
        return Answer(picture.solution(lines, on_times), bound)
    if instance.timing == "fractional":
        return Answer(picture.solution(lines, completed(picture.levels, lines, master.flow.on_times)), master.bound)

    search = IntegerSearch(master, whole_schedule(picture, lines, rounded_up(master.times), Run()).on_times)
    search.prove(instance.reach)
    return Answer(picture.solution(master.lines, search.best), search.bound)
