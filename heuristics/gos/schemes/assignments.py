"""The paper's assignment vectors: what one machine may be given."""

from collections.abc import Iterator
from itertools import accumulate

from optgap.heuristics.gos.schemes.work import STATE_STEPS, Work

# Jobs as (size, count) pairs, largest first.
Vector = tuple[tuple[int, int], ...]


def assignments(jobs: Vector, target: int, spare: int, work: Work, *, with_largest: bool = False) -> Iterator[Vector]:
    """Each choice of jobs that reaches the target, needs all its jobs to do so, and exceeds it by at most `spare`."""
    after = list(accumulate((size * count for size, count in reversed(jobs)), initial=0))[-2::-1]
    stack: list[tuple[int, int, Vector]] = [(0, target, ())] if jobs else []
    while stack:
        at, lacking, chosen = stack.pop()
        if lacking <= 0:
            yield chosen
            continue
        size, available = jobs[at]
        fewest = max(int(with_largest and at == 0), -((after[at] - lacking) // size))
        most = min(available, -(-lacking // size), (lacking + spare) // size)
        counts = range(fewest, most + 1)
        work.spend(STATE_STEPS + len(counts) * (1 + len(chosen)))
        stack += [(at + 1, lacking - count * size, (*chosen, (size, count)) if count else chosen) for count in counts]


def listed(jobs: Vector) -> list[int]:
    return [size for size, count in jobs for _ in range(count)]
