from collections.abc import Callable

from optgap.data.mcei.instance import MceiInstance, MceiSolution
from optgap.data.run import Answer, Run
from optgap.models.mcei.compact import COMPACT


def exact(instance: MceiInstance, run: Run, start: Callable[[], MceiSolution]) -> Answer[MceiSolution]:
    return COMPACT.solve(instance, run, start)
