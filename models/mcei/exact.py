"""Exact edge installation."""

from collections.abc import Callable

from optgap.data.mcei.instance import MceiInstance, MceiSolution
from optgap.data.run import Answer, Run
from optgap.models.mcei.capacitated import solve_capacitated
from optgap.models.mcei.network import Network
from optgap.models.mcei.steiner.exact import minimum_steiner_tree


def exact(instance: MceiInstance, run: Run, start: Callable[[], MceiSolution]) -> Answer[MceiSolution]:
    network = Network(instance)
    if not network.is_steiner:
        return solve_capacitated(network, start(), run)
    tree, _ = minimum_steiner_tree(network, run)
    return Answer(network.solution(tree.paths(network)), tree.bound)
