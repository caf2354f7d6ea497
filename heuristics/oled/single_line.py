"""The drive that displays use today."""

from optgap.data.oled.instance import OledInstance, OledSolution, Subframe


def single_line(instance: OledInstance) -> OledSolution:
    """Row by row, skipping dark rows. A subframe serves at most two rows, so the factor is 2."""
    lit = ((row, levels) for row, levels in enumerate(instance.image.tolist()) if any(levels))
    return OledSolution(subframes=tuple(Subframe(rows=(row,), columns=levels) for row, levels in lit))
