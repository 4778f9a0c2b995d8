"""Separations from positions and reuse distances."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, product

from capverify.errors import InputError
from capverify.model.fields import Geometry, Pair
from capverify.model.hexagonal import centre, squared_length
from capverify.model.limits import MAX_PAIRS

EARTH_RADIUS_KM = 6371.0088

Position = tuple[float, float]
_Point = tuple[float, ...]


@dataclass(frozen=True)
class Reuse:
    """Cells strictly closer than the root of `squared_distance` need this separation."""

    squared_distance: Fraction | int
    separation: int

    @classmethod
    def closer_than(cls, distance: float, separation: int) -> "Reuse":
        return cls(as_written(distance) ** 2, separation)


def as_written(number: float) -> Fraction:
    """The decimal that a float prints as, so that 0.3 - 0.1 is exactly 0.2."""
    return Fraction(str(number))


def separations_from(
    positions: Sequence[Position], rules: Iterable[Reuse], geometry: Geometry = "plane"
) -> dict[Pair, int]:
    """Give each pair the largest separation of the rules that reach it.

    The time is linear in the cells plus the pairs found. Plane and hexagonal distances are
    compared exactly; geographic ones are great-circle kilometres, in floating point.
    """
    active = [rule for rule in rules if rule.separation > 0 and rule.squared_distance > 0]
    if not active or not positions:
        return {}
    active.sort(key=lambda rule: rule.squared_distance)
    needed = [*accumulate((rule.separation for rule in reversed(active)), max)][::-1]
    squares = [rule.squared_distance for rule in active]
    points, reach, first_rule = _MEASURES[geometry](positions, squares)
    separations: dict[Pair, int] = {}
    for u, others in _candidates(points, reach):
        for v in others:
            if (rule := first_rule(u, v)) < len(needed):
                separations[u, v] = needed[rule]
        if len(separations) > MAX_PAIRS:
            raise _too_many()
    return separations


_Measure = tuple[Sequence[_Point], float, Callable[[int, int], int]]
"""Euclidean points, how far the rules reach among them, and the first rule that reaches a pair."""


def _hexagonal(positions: Sequence[Position], squares: Sequence[Fraction | int]) -> _Measure:
    axial = [(int(x), int(y)) for x, y in positions]
    ceilings = [math.ceil(square) for square in squares]

    def first_rule(u: int, v: int) -> int:
        (x, y), (other_x, other_y) = axial[u], axial[v]
        return bisect_right(ceilings, squared_length(x - other_x, y - other_y))

    return [centre(x, y) for x, y in axial], math.sqrt(ceilings[-1]), first_rule


def _plane(positions: Sequence[Position], squares: Sequence[Fraction | int]) -> _Measure:
    radii = [math.sqrt(square) for square in squares]
    rounding = 1e-14 * max(radii[-1], *(abs(x) for position in positions for x in position))

    def first_rule(u: int, v: int) -> int:
        distance = math.dist(positions[u], positions[v])
        rule = bisect_left(radii, distance - rounding)
        if rule == len(radii) or radii[rule] > distance + rounding:
            return rule
        sides = zip(positions[u], positions[v], strict=True)
        return bisect_right(squares, sum((as_written(a) - as_written(b)) ** 2 for a, b in sides))

    return positions, radii[-1], first_rule


def _geographic(positions: Sequence[Position], squares: Sequence[Fraction | int]) -> _Measure:
    points = []
    for position in positions:
        longitude, latitude = map(math.radians, position)
        ring = math.cos(latitude)
        points.append((ring * math.cos(longitude), ring * math.sin(longitude), math.sin(latitude)))
    angles = [math.sqrt(square) / EARTH_RADIUS_KM for square in squares]
    chords = [2 * math.sin(angle / 2) if angle <= math.pi else 3.0 for angle in angles]
    return points, chords[-1], lambda u, v: bisect_right(chords, math.dist(points[u], points[v]))


_MEASURES = {"hexagonal": _hexagonal, "plane": _plane, "geographic": _geographic}


def _candidates(points: Sequence[_Point], reach: float) -> Iterator[tuple[int, list[int]]]:
    """Yield each point with the later ones in its own box of a grid and the boxes around it."""
    side = reach * (1 + 1e-9) + 1e-14 * max(abs(x) for point in points for x in point) + 1e-300
    boxes: dict[tuple[int, ...], list[int]] = {}
    for v, point in enumerate(points):
        boxes.setdefault(tuple(math.floor(x / side) for x in point), []).append(v)
    # A box splits into at most eight parts, and any two points of one part are within reach.
    if sum(len(box) ** 2 - 8 * len(box) for box in boxes.values()) > 16 * MAX_PAIRS:
        raise _too_many()
    for corner, box in boxes.items():
        around = product(*((i - 1, i, i + 1) for i in corner))
        near = sorted(v for key in around for v in boxes.get(key, ()))
        for u in box:
            yield u, near[bisect_right(near, u) :]


def _too_many() -> InputError:
    return InputError(
        f"the reuse distances reach more pairs of cells than the limit of {MAX_PAIRS:,}. "
        "Check that they are in the unit of the positions."
    )
