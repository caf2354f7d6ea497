"""The cheapest tree whose flights all cross between two given sides, in O(n)."""

import math
from collections.abc import Collection, Iterator, Sequence

from optgap.data.airline.instance import Leg

Loads = dict[int, int]  # the seats at each city of one side
Piece = dict[int, list[tuple[int, int]]]  # a tree's flights by their seats, each from the first side to the second


def tree_across(weights: Sequence[int], side: Collection[int]) -> list[Leg]:
    """A tree of max(heavier side, `tree_bound`) seats. Neither side may be empty."""
    first = {city: weights[city] for city in side}
    second = {city: weight for city, weight in enumerate(weights) if city not in first}
    pieces = _caterpillars(*_balanced(first, second))
    tree = next(pieces)
    waiting = []  # pieces whose flights all have the same seats as all of the tree's
    for piece in pieces:
        waiting.append(piece)
        while waiting and (len(tree) > 1 or tree.keys() != waiting[-1].keys()):
            _splice(tree, waiting.pop())
    return [(u, v, seats) for seats, flights in tree.items() for u, v in flights]


def _balanced(first: Loads, second: Loads) -> tuple[Loads, Loads]:
    """Add the fewest empty seats that let a tree carry exactly these loads.

    It can if the sides have the same sum, and that is at least n - 1 times the loads' common divisor.
    """
    lighter, heavier = sorted((first, second), key=lambda loads: sum(loads.values()))
    flights, passengers = len(first) + len(second) - 1, sum(heavier.values())
    seats = max(passengers, flights)
    heavier[next(iter(heavier))] += seats - passengers
    spare = seats - sum(lighter.values())
    lighter[next(iter(lighter))] += spare
    if seats < flights * math.gcd(*lighter.values(), *heavier.values()):
        # One seat more, or one moved, breaks the divisor.
        lighter[next(reversed(lighter))] += 1
        if spare:
            lighter[next(iter(lighter))] -= 1
        else:
            heavier[next(iter(heavier))] += 1
    return lighter, heavier


def _caterpillars(first: Loads, second: Loads) -> Iterator[Piece]:
    """The paper's Algorithm 6. A new piece starts whenever two cities fill up together."""
    others = iter(second.items())
    piece: Piece = {}
    v = room = 0
    for u, load in first.items():
        left = load
        while left:
            if not room:
                v, room = next(others)
            seats = min(left, room)
            piece.setdefault(seats, []).append((u, v))
            left, room = left - seats, room - seats
        if not room:
            yield piece
            piece = {}


def _splice(tree: Piece, piece: Piece) -> None:
    """Join the piece to the tree by crossing two flights of unlike seats. Every city keeps its load."""
    one, other = (tree, piece) if len(tree) == 1 else (piece, tree)
    taken = _take(one)
    (fewer, a, b), (more, c, d) = sorted((taken, _take(other, unlike=taken[0])))
    tree.setdefault(fewer, []).extend([(a, d), (c, b)])
    tree.setdefault(more - fewer, []).append((c, d))
    for seats, flights in piece.items():
        tree.setdefault(seats, []).extend(flights)


def _take(piece: Piece, unlike: int = 0) -> tuple[int, int, int]:
    """Remove a flight, and return its seats and its ends."""
    seats, flights = piece.popitem()
    taken = _take(piece) if seats == unlike else (seats, *flights.pop())
    if flights:
        piece[seats] = flights
    return taken
