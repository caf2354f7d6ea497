"""APPROXMCEI."""

from optgap.data.mcei.instance import MceiInstance, MceiSolution
from optgap.data.run import Answer, Run
from optgap.heuristics.mcei.groups import Steiner, answer, route_groups, small_demands, steiner_tree
from optgap.heuristics.mcei.tree_partition.partition import partition_tree
from optgap.models.mcei.network import Network


def tree_partition(instance: MceiInstance, run: Run, *, steiner: Steiner = "approximate") -> Answer[MceiSolution]:
    """Cut a Steiner tree into parts that fill 4/7 of a cable on average. Factor 15/8 + ρ."""
    network = Network(instance)
    tree = steiner_tree(network, steiner, run)
    partition = partition_tree(tree.parent, small_demands(network), network.distance.tolist(), network.capacity)
    return answer(network, tree, *route_groups(network, tree, partition.groups()))
