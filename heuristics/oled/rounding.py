"""Karrenbauer's LP rounding."""

from optgap.data.oled.instance import OledInstance, OledSolution
from optgap.data.run import Answer, Run


def rounding(instance: OledInstance, run: Run) -> Answer[OledSolution]:
    """Round the LP's row times up, and find whole on-times; single lines repair any odd cycles."""
    from optgap.models.oled.master import Master
    from optgap.models.oled.whole import whole_schedule

    master = Master(instance, run.side_run())
    master.optimise()
    schedule = whole_schedule(master.picture, master.lines, master.rounded_times(), run)
    return Answer(master.picture.solution(master.lines, schedule.on_times), master.bound)
