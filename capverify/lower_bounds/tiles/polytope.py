"""The vertices of the tile-cover polytope TC, enumerated by lrs and confirmed exactly.

As in Example 4.1 of Janssen, Wentzell and Fitzpatrick (2003), prices are taken in decreasing
order among the inner and among the outer cells, which leaves one inequality per shape of tile.
"""

import math
import shutil
import subprocess
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from importlib import metadata
from itertools import groupby
from operator import mul
from typing import Any

from capverify.errors import InputError
from capverify.lower_bounds.tiles.nested import Parameters, Shape, shapes, tile_cost
from capverify.model.limits import MAX_SEPARATION

MAX_CELLS = 24

_Inequality = tuple[int, ...]
"""(b, c1, c2, ...) stands for b + c1·x1 + c2·x2 + ... ≥ 0, as in lrs."""


@dataclass(frozen=True)
class Vertex:
    """Prices for the inner and the outer cells, each from the heaviest cell to the lightest.

    extreme: it is a vertex of TC itself, and not only of the part where prices decrease.
    maximal: no price can be raised alone.
    """

    inner: tuple[Fraction, ...]
    outer: tuple[Fraction, ...]
    extreme: bool
    maximal: bool


@dataclass(frozen=True)
class TileVertices:
    """Every vertex x gives the bound span ≥ Σ x(v)·w(v) - k on a nested clique."""

    parameters: Parameters
    vertices: tuple[Vertex, ...]

    def summary(self) -> str:
        best = [vertex for vertex in self.vertices if vertex.maximal]
        lines = [
            f"(k, u, a) = {tuple(self.parameters)}: {len(self.vertices)} vertices, of which these "
            f"{len(best)} are maximal (inner | outer prices)"
        ]
        for vertex in best:
            inner, outer = (" ".join(map(str, part)) for part in (vertex.inner, vertex.outer))
            lines.append(f"  {inner} | {outer}".rstrip())
        return "\n".join(lines)

    __str__ = summary

    def to_dict(self) -> dict[str, Any]:
        vertices = [
            {
                "inner": [str(x) for x in vertex.inner],
                "outer": [str(x) for x in vertex.outer],
                "extreme": vertex.extreme,
                "maximal": vertex.maximal,
            }
            for vertex in self.vertices
        ]
        return {**self.parameters._asdict(), "vertices": vertices}

    def _repr_html_(self) -> str:
        return f"<pre>{escape(self.summary())}</pre>"


def tile_vertices(
    k: int, u: int, a: int, inner: int, outer: int, *, time_limit: float = 60
) -> TileVertices:
    """The vertices for a nested clique with these separations and numbers of cells."""
    if not all(type(x) is int for x in (k, u, a, inner, outer)):
        raise InputError("k, u, a and the numbers of cells must be whole numbers.")
    if not MAX_SEPARATION >= k >= u >= a >= 1:
        raise InputError(
            f"(k, u, a) is {(k, u, a)}; a nested clique has {MAX_SEPARATION:,} ≥ k ≥ u ≥ a ≥ 1."
        )
    if min(inner, outer) < 0 or not 1 <= inner + outer <= MAX_CELLS:
        raise InputError(f"{inner} inner and {outer} outer cells: give 1 to {MAX_CELLS} in all.")
    if not time_limit >= 0:
        raise InputError(f"the time limit is {time_limit}; it must be 0 seconds or more.")
    parameters = Parameters(k, u, a)
    tiles = {s: _tile_row(parameters, s, inner, outer) for s in shapes(inner, outer)}
    order = _order_rows(inner, outer)
    points = _enumerate([*order, *_needed(parameters, tiles)], time_limit)
    vertices = (_confirmed(point, inner, tiles, order) for point in sorted(points, reverse=True))
    return TileVertices(parameters, tuple(vertices))


def _tile_row(parameters: Parameters, shape: Shape, inner: int, outer: int) -> _Inequality:
    return (
        tile_cost(parameters, shape),
        *(-(i < shape.n) - (i < shape.n2) for i in range(inner)),
        *(-(i < shape.m) - (i < shape.m2) for i in range(outer)),
    )


def _order_rows(inner: int, outer: int) -> list[_Inequality]:
    """Each price is at least the next of its part, and the last is at least 0."""
    size = inner + outer
    return [
        (0, *((j == i) - (j == i + 1 and j != inner) for j in range(size))) for i in range(size)
    ]


def _needed(parameters: Parameters, tiles: dict[Shape, _Inequality]) -> list[_Inequality]:
    """Leave out rows that others imply: lrs slows down sharply with each redundant one."""
    k, u, a = parameters
    most_n, most_m = k // u + 1, k // a + 1

    def needed(shape: Shape) -> bool:
        n, m, n2, m2 = shape
        # In a tile of one part that costs more than k, the last price is at most u or a.
        if n > most_n or m > most_m:
            return False
        larger = [Shape(n + 1, m, n2, m2), Shape(n, m + 1, n2, m2)]
        return not any(other in tiles and tiles[other][0] == tiles[shape][0] for other in larger)

    return [row for shape, row in tiles.items() if needed(shape)]


def _enumerate(rows: list[_Inequality], seconds: float) -> set[tuple[Fraction, ...]]:
    lines = [" ".join(map(str, row)) for row in rows]
    header = ["tiles", "H-representation", "begin", f"{len(rows)} {len(rows[0])} rational"]
    try:
        run = subprocess.run(
            [_lrs()],
            input="\n".join([*header, *lines, "end\n"]),
            capture_output=True,
            text=True,
            timeout=min(seconds, 1e6),
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"the vertices were not all found in {seconds:g} s. Allow more time or fewer cells."
        ) from None
    # On overflow lrs starts its list again with wider integers.
    listing, end, _ = run.stdout.rpartition("\nbegin\n")[2].partition("\nend\n")
    if run.returncode or not end:
        raise RuntimeError(f"lrs failed: {(run.stderr or run.stdout)[-300:]}")
    fields = (line.split() for line in listing.splitlines())
    return {tuple(map(Fraction, line[1:])) for line in fields if line[:1] == ["1"]}


def _lrs() -> str:
    try:
        bundled = metadata.distribution("passagemath-lrslib").locate_file("sage_wheels/bin/lrs")
    except metadata.PackageNotFoundError:
        bundled = None
    program = (bundled and shutil.which(str(bundled))) or shutil.which("lrs")
    if not program:
        raise InputError(
            "enumerating vertices needs the program lrs. Run `pip install passagemath-lrslib`, "
            "or put lrs on the PATH."
        )
    return program


def _confirmed(
    point: tuple[Fraction, ...],
    inner: int,
    tiles: dict[Shape, _Inequality],
    order: list[_Inequality],
) -> Vertex:
    """Check that a point satisfies every row, and that the tight ones leave it no freedom."""
    from sympy import ZZ
    from sympy.polys.matrices import DomainMatrix

    scale = math.lcm(*(x.denominator for x in point))
    whole = [scale, *(int(x * scale) for x in point)]
    slack = {row: sum(map(mul, row, whole)) for row in (*order, *tiles.values())}
    tight = [list(row[1:]) for row in slack if slack[row] == 0]
    if (
        min(slack.values()) < 0
        or not tight
        or DomainMatrix.from_list(tight, ZZ).rank() < len(point)
    ):
        raise RuntimeError(f"lrs returned {point}, which is not a vertex")
    tight_tiles = [row[1:] for row in tiles.values() if slack[row] == 0]
    ties = [list(tie) for _, tie in groupby(range(len(point)), lambda i: (i < inner, point[i]))]
    # Equal prices can be moved apart unless they are 0 or a tight tile tells them apart.
    extreme = all(
        len(tie) == 1 or not point[tie[0]] or any(r[tie[0]] != r[tie[-1]] for r in tight_tiles)
        for tie in ties
    )
    maximal = all(any(row[tie[0]] for row in tight_tiles) for tie in ties)
    return Vertex(point[:inner], point[inner:], extreme, maximal)
