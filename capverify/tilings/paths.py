"""Strict tilings along a Hamiltonian path of the quotient group: Theorems 6.1, 6.2 and 6.9.

Labels i apart are joined by i steps of the path, whose sum lies in i times the convex hull of
the steps. If that keeps away from the co-channel lattice, the labelling is feasible.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from capverify.errors import InputError
from capverify.tilings.constraints import Constraints
from capverify.tilings.form import ORIGIN, Form, Point, Vector, combination, cross, minus
from capverify.tilings.limits import MAX_HULL
from capverify.tilings.roots import Rational, reaches_sum, root_above, root_text
from capverify.tilings.sites import Sites
from capverify.tilings.sublattices import Sublattice
from capverify.tilings.tiling import Tiling, require_small


def hamiltonian_path(period: Sublattice, steps: Sequence[Point]) -> list[Point]:
    """Steps that visit each class of the subgroup that `steps` generate exactly once.

    A path through a subgroup runs through any of its cosets just as well. So repeat the path
    so far, with the next generator in between, until that leads back to the subgroup.
    """
    path: list[Point] = []
    for step in steps:
        subgroup, here = {0}, 0
        for move in path:
            subgroup.add(here := period.moved(here, move))
        lap, multiple = [step, *path], period.class_of(step)
        while multiple not in subgroup:
            path += lap
            multiple = period.moved(multiple, step)
    return path


def path_tiling(
    sites: Sites, period: Sublattice, steps: Sequence[Point], bridges: Sequence[Point] = ()
) -> Tiling:
    """Number the classes along the path; `bridges[j]` crosses from offset j to offset j + 1."""
    require_small(sites, period.index)
    path = hamiltonian_path(period, steps)
    labels = [0] * (period.index * len(sites.offsets))
    here = count = 0
    for j, entry in enumerate([ORIGIN, *bridges]):
        for step in (entry, *path):
            here, count = period.moved(here, step), count + 1
            labels[j * period.index + here] = count
    return Tiling(sites, period, tuple(labels))


def nearest_bridges(sites: Sites, target: Vector) -> list[Point]:
    """For each offset, the move to the next one that is most like `target`."""
    return [sites.form.nearest(minus(target, minus(v, u))) for u, v in pairwise(sites.offsets)]


def path_obstacle(
    constraints: Constraints,
    period: Sublattice,
    steps: Sequence[Point],
    bridges: Sequence[Point] = (),
) -> str | None:
    """The condition of Theorem 6.1 (with bridges, of Theorem 6.9) that fails, if one does."""
    hull = step_hull(constraints.sites, steps, bridges)
    for i, square in enumerate(constraints.squares[1:], 1):
        if hull and squared_clearance(constraints.sites.form, hull, i, period) < square:
            return (
                f"{i} times the convex hull of the steps comes closer than {root_text(square)} "
                "to the co-channel lattice"
            )
    vectors = [*period.basis, *steps]
    if math.gcd(*(int(cross(u, v)) for u in vectors for v in vectors)) != 1:
        return "the steps do not generate the quotient group"
    return None


def step_hull(sites: Sites, steps: Sequence[Point], bridges: Sequence[Point]) -> list[Vector]:
    """The corners of the convex hull of the steps and of the ways that the bridges take."""
    crossings = (
        minus(sites.vector((j + 1, bridge)), sites.offsets[j]) for j, bridge in enumerate(bridges)
    )
    return _convex_hull([*steps, *crossings])


def squared_clearance(form: Form, hull: list[Vector], times: int, period: Sublattice) -> Rational:
    """From a multiple of a convex polygon to the sublattice."""
    corners = [(times * x, times * y) for x, y in hull]
    least = min(form.squared_distance(corner, period.basis) for corner in corners)
    if not least or len(corners) == 1:
        return least
    radius = max(form.norm(minus(corner, corners[0])) for corner in corners)
    sides = list(pairwise([*corners, corners[0]]))
    near = form.within((root_above(radius) + root_above(least)) ** 2, corners[0], period.basis)
    for seen, point in enumerate(near):
        if seen > MAX_HULL:
            raise InputError("the steps lie too far apart for their convex hull to be measured.")
        if len(corners) > 2 and all(_turn(a, b, point) >= 0 for a, b in sides):
            return 0
        for a, b in sides:
            side, way = minus(b, a), minus(point, a)
            if 0 < (along := form.dot(way, side)) < form.norm(side):
                least = min(least, form.norm(way) - along**2 / form.norm(side))
    return least


def centre_obstacle(constraints: Constraints, period: Sublattice, centre: Vector) -> str | None:
    """The condition of Theorem 6.2 that fails for z = `centre`, if one does."""
    form = constraints.sites.form
    gamma = form.squared_gamma()
    for i, square in enumerate(constraints.squares[1:], 1):
        room = form.squared_distance((i * centre[0], i * centre[1]), period.basis)
        if not reaches_sum(room, square, i * i * gamma):
            return (
                f"{i}·z is {root_text(room)} from the co-channel lattice, which is less than "
                f"{root_text(square)} + {i}·γ"
            )
    return None


def triangle_around(form: Form, centre: Vector) -> list[Point]:
    """Three lattice points within γ of `centre` whose differences generate the lattice."""
    m, n = basis = form.minimal_basis()
    x, along_m = divmod(Fraction(cross(centre, n), cross(m, n)), 1)
    y, along_n = divmod(Fraction(cross(m, centre), cross(m, n)), 1)
    corner = int(along_m + along_n > 1)
    return [combination(basis, x + i, y + j) for i, j in ((corner, corner), (1, 0), (0, 1))]


def step_sets(constraints: Constraints, period: Sublattice) -> Iterator[list[Point]]:
    """Candidates for the set B: the corners, sides and smallest triangles of the lattice."""
    basis = constraints.sites.form.minimal_basis()
    banned = [
        {period.class_of(step) for i, j, step in links if i == j} for links in constraints.links
    ]
    usable = {
        number
        for number in range(period.index)
        for p, q in [period.point(number)]
        if all(period.class_of((i * p, i * q)) not in banned[i] for i in range(1, len(banned)))
    }
    for shape in ([], [(1, 0)], [(0, 1)], [(1, -1)], [(1, 0), (0, 1)]):
        for number in sorted(usable):
            p, q = period.point(number)
            near_p, near_q = constraints.sites.form.nearest((p, q), period.basis)
            moves = [ORIGIN, *(combination(basis, *corner) for corner in shape)]
            steps = [(p - near_p + x, q - near_q + y) for x, y in moves]
            if all(period.class_of(step) in usable for step in steps):
                yield steps


def centres(constraints: Constraints, period: Sublattice) -> Iterator[Vector]:
    """Candidates for the point z: a deep hole, then simple fractions of the co-channel basis."""
    form = constraints.sites.form
    hole = form.deep_hole(period.basis)
    room, gamma = form.norm(hole), form.squared_gamma()
    needs = list(enumerate(constraints.squares))[1:]
    if not all(reaches_sum(room, square, i * i * gamma) for i, square in needs):
        return
    yield hole
    basis = form.minimal_basis(period.basis)
    for parts in range(2, len(constraints.squares) + 4) if len(needs) > 1 else ():
        for x in range(parts // 2 + 1):
            for y in range(parts):
                if math.gcd(x, y, parts) == 1:
                    p, q = combination(basis, x, y)
                    yield Fraction(p, parts), Fraction(q, parts)


def _convex_hull(points: Sequence[Vector]) -> list[Vector]:
    """The corners, anticlockwise in the coordinates."""
    ordered = sorted(set(points))
    hull: list[Vector] = []
    for sweep in (ordered, ordered[::-1]):
        chain: list[Vector] = []
        for point in sweep:
            while len(chain) > 1 and _turn(chain[-2], chain[-1], point) <= 0:
                chain.pop()
            chain.append(point)
        hull += chain[:-1]
    return hull or ordered


def _turn(a: Vector, b: Vector, c: Vector) -> Rational:
    return cross(minus(b, a), minus(c, a))
