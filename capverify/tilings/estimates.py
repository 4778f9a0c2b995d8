"""Bounds that follow from the density of the sites: Theorems 3.4 and 4.2.

Each is irrational, and is rounded to a whole number in the direction that keeps it true.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from capverify.tilings.constraints import Constraints
from capverify.tilings.rhombic import next_rhombic
from capverify.tilings.roots import Rational, ceil_root, root_above, root_below
from capverify.tilings.sites import SQUARE, TRIANGULAR, Sites

PI_BELOW = Fraction("3.14159265358979323846264338327950")
PI_ABOVE = PI_BELOW + Fraction(1, 10**32)

Range = tuple[int, int]


@dataclass(frozen=True)
class Estimates:
    """Least and greatest values for the graph that joins the sites closer than d."""

    degree: Range
    clique: Range
    colours: Range


def squared_cell_radius(sites: Sites) -> Fraction:
    """r² of a cell structure, where r is the covering radius of the underlying lattice.

    With several offsets, lay their Voronoi diagrams over each other and share each piece
    equally among the sites whose cells it is in.
    """
    return sites.form.norm(sites.form.deep_hole())


def estimates(sites: Sites, square: Rational) -> Estimates:
    """Theorem 3.4. Its lower bound on the degree is false for d < r, where 0 is given."""
    sigma_low, sigma = root_below(sites.squared_density), root_above(sites.squared_density)
    d, r = root_above(square), root_above(squared_cell_radius(sites))
    inner = max(Fraction(0), root_below(square) - r)
    side = root_above(root_above(3) / 2 * sigma) * (d + 2 * r) + root_above(Fraction(4, 3)) + 1
    return Estimates(
        degree=(
            max(0, math.ceil(PI_BELOW * sigma_low * inner**2) - 1),
            math.floor(PI_ABOVE * sigma * (d + r) ** 2) - 1,
        ),
        clique=(
            max(1, math.ceil(PI_BELOW / 4 * sigma_low * square)),
            math.floor(PI_ABOVE / 4 * sigma * (d + 2 * r) ** 2),
        ),
        colours=(max(1, packing_bound(sites, square)), math.ceil(side**2) - 1),
    )


def packing_bound(sites: Sites, square: Rational) -> int:
    """⌈√3/2·σ·d²⌉: no colour class packs better than a triangular lattice. Lemma 3.6."""
    return ceil_root(3 * sites.squared_density * square**2 / 4)


def density_bound(sites: Sites, squares: tuple[Rational, ...]) -> int:
    """The channels that a non-increasing vector needs by Theorem 4.2."""
    return max(1, *(packing_bound(sites, (j + 1) * square) - j for j, square in enumerate(squares)))


def theorem_bounds(constraints: Constraints) -> dict[str, int]:
    """The lower bounds on the channels that the paper's theorems give, by their source.

    A vector that rises somewhere is first lowered to a non-increasing one.
    """
    sites, squares = constraints.sites, constraints.relaxed().squares

    def spread(colours: list[int]) -> int:
        return max(1, *((j + 1) * (count - 1) + 1 for j, count in enumerate(colours)))

    if constraints.hops:
        share = Fraction(1, 2) if sites == SQUARE else Fraction(3, 4)
        cliques = [math.ceil(share * ceil_root(square) ** 2) for square in squares]
        return {"Theorems 3.2 and 4.1": spread(cliques)}
    bounds = {"Theorem 4.2": density_bound(sites, squares)}
    if sites == TRIANGULAR:
        bounds["Theorems 3.1 and 4.1"] = spread([next_rhombic(square) for square in squares])
    return bounds
