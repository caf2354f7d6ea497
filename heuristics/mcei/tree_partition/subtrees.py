"""The two shapes that sources not yet in a part can have, in the binary form of the tree.

Loads are seven times the demands, so that the paper's unit, a seventh of a cable, is the whole number λ.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce


@dataclass(frozen=True, slots=True, eq=False)
class Arm:
    """A binary tree whose leaves are sources."""

    load: int
    nearest: tuple[float, int]  # the distance and the number of its source nearest the sink
    branches: tuple["Arm", ...] = ()  # none at a leaf; else the one with the nearest source, then the other

    @property
    def hub(self) -> int:
        return self.nearest[1]

    def joined(self, other: "Arm") -> "Arm":
        near, far = nearest_first([self, other])
        return Arm(near.load + far.load, near.nearest, (near, far))

    def leaves(self) -> Iterator["Arm"]:
        """In the order in which they branch off the path from the root to the hub. The hub comes last."""
        stack = [self]
        while stack:
            arm = stack.pop()
            stack += arm.branches
            if not arm.branches:
                yield arm


@dataclass(slots=True, eq=False)
class Balanced:
    """A subtree of the paper's set Q: a balance-tree, and what hangs off the spine above it.

    It weighs less than 8 sevenths. The two arms weigh 3 to 4 each and over 7 together, which leaves the spine under 1.
    """

    arms: tuple[Arm, Arm]
    spine: list[Arm]  # from the bottom up
    load: int

    def spine_leaves(self) -> list[Arm]:
        return [leaf for arm in self.spine for leaf in arm.leaves()]

    def third_arm(self, top: Arm) -> Arm:
        """The spine and what joins its top, as one tree seen from where the two arms meet."""
        return reduce(Arm.joined, reversed(self.spine), top)


def nearest_first(arms: Iterable[Arm]) -> list[Arm]:
    return sorted(arms, key=lambda arm: arm.nearest)
