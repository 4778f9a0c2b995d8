"""Reading exact numbers, vectors and lattices from text or from Python values."""

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from numbers import Integral

from capverify.errors import InputError
from capverify.formats.origin import shown
from capverify.tilings.form import ORIGIN, Form, Point, Vector, cross, vector_text
from capverify.tilings.limits import MAX_NUMBER, MAX_OFFSETS
from capverify.tilings.roots import rational_root
from capverify.tilings.sites import NAMED, Sites
from capverify.tilings.sublattices import Sublattice

Number = str | int | float | Fraction
"""Text may be 3, 2.5, 5/2, sqrt(7), 2*sqrt(3) or sqrt(3)/2."""
Numbers = Number | Sequence[Number]
"""As text, with commas between them."""
Vectors = str | Sequence[Numbers]
"""As text, with semicolons between them."""

_DECIMAL = r"(?:[0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})"
_RATIO = rf"{_DECIMAL}(?:/{_DECIMAL})?"
_NUMBER = re.compile(
    rf"(?P<sign>[+-]?)(?P<factor>{_DECIMAL}(?![0-9.]))?(?:/(?P<early>{_DECIMAL}))?"
    rf"(?:(?P<joint>[*/]?)(?:(?:sqrt|√)\((?P<root>{_RATIO})\)|√(?P<bare>{_DECIMAL}))"
    rf"(?:/(?P<late>{_DECIMAL}))?)?"
)


def signed_square(value: object, what: str) -> Fraction:
    """A number x as x·|x|, which is rational for every number that can be written."""
    if isinstance(value, float) and math.isfinite(value) and abs(value) < MAX_NUMBER:
        # math.sqrt(7) is a little more than √7, and would forbid the distance that it stands for.
        meant = Fraction(value * value).limit_denominator(1000)
        if abs(math.sqrt(meant) - abs(value)) <= 2 * math.ulp(value):
            return meant if value > 0 else -meant
        value = Fraction(str(value))
    if isinstance(value, Integral) and not isinstance(value, bool):
        value = Fraction(int(value))
    square = value * abs(value) if isinstance(value, Fraction) else _from_text(value)
    if square is None:
        raise InputError(
            f"{what} is {shown(value)}; write a number such as 3, 2.5, 5/2, sqrt(7) or 2*sqrt(3)."
        )
    if max(abs(square.numerator), square.denominator) > MAX_NUMBER**2:
        raise InputError(f"{what} has more digits than the limit of 18.")
    return square


def _from_text(value: object) -> Fraction | None:
    found = (
        _NUMBER.fullmatch(re.sub(r"\s*([*/()])\s*", r"\1", value.strip()[:400]))
        if isinstance(value, str)
        else None
    )
    if not found:
        return None
    radicand = found["root"] or found["bare"]
    if not found["factor"] and (found["early"] or found["joint"] or not radicand):
        return None
    try:
        top, _, bottom = (radicand or "1").partition("/")
        root = (Fraction(top) / Fraction(bottom or 1)) ** (-1 if found["joint"] == "/" else 1)
        divisor = Fraction(found["early"] or 1) * Fraction(found["late"] or 1)
        square = (Fraction(found["factor"] or 1) / divisor) ** 2 * root
    except ZeroDivisionError:
        return None
    return -square if found["sign"] == "-" else square


def _signed_root(square: Fraction) -> Fraction | None:
    root = rational_root(abs(square))
    return -root if root and square < 0 else root


def rational(value: object, what: str) -> Fraction:
    if (number := _signed_root(signed_square(value, what))) is None:
        raise InputError(f"{what} is {shown(value)}; it must be rational.")
    return number


def squared_distance(value: object, what: str) -> Fraction:
    if (square := signed_square(value, what)) < 0:
        raise InputError(f"{what} is {shown(value)}; it must not be negative.")
    return square


def _entries(values: object, separator: str = ",") -> list[object]:
    if isinstance(values, str):
        return list(values.split(separator))
    return list(values) if isinstance(values, Iterable) else [values]


def squared_distances(values: object) -> tuple[Fraction, ...]:
    return tuple(squared_distance(d, f"the distance d{i}") for i, d in enumerate(_entries(values)))


def _pair(value: object, what: str) -> list[object]:
    if len(entries := _entries(value)) != 2:
        raise InputError(f"{what} is {shown(value)}; give two coordinates, as in 1,2.")
    return entries


def vector(value: object, what: str) -> Vector:
    x, y = (rational(entry, f"a coordinate of {what}") for entry in _pair(value, what))
    return x, y


def points(values: object, what: str) -> list[Point]:
    vectors = [vector(value, what) for value in _entries(values, ";")]
    for x, y in vectors:
        if x != int(x) or y != int(y):
            raise InputError(f"{what} {vector_text((x, y))} must have whole coordinates.")
    return [(int(x), int(y)) for x, y in vectors]


def sublattice(values: object) -> Sublattice:
    vectors = points(values, "the period")
    if len(vectors) != 2 or not cross(*vectors):
        raise InputError('the period must be two independent vectors, as in "2,1;-1,3".')
    return Sublattice.spanned_by(*vectors)


def sites(
    name: object = None, basis: object = None, gram: object = None, offsets: object = ()
) -> Sites:
    """The lattice that one of `name`, `basis` and `gram` gives; the triangular one by default."""
    if sum(choice is not None for choice in (name, basis, gram)) > 1:
        raise InputError("give only one of a lattice's name, its basis and its Gram matrix.")
    if basis is not None:
        plain = _from_basis(basis)
    elif gram is not None:
        entries = [rational(entry, "an entry of the Gram matrix") for entry in _entries(gram)]
        if len(entries) != 3:
            raise InputError("give the Gram matrix as a·a, a·b, b·b: for example 1,1/2,1.")
        plain = Sites(_form(*entries))
    elif name is None or (isinstance(name, str) and name in NAMED):
        plain = NAMED[name or "triangular"]
    else:
        raise InputError(f"unknown lattice {shown(name)}. Choose from {', '.join(NAMED)}.")
    shifts = list(plain.offsets)
    for value in _entries(offsets, ";"):
        x, y = vector(value, "an offset")
        if any((x - u) % 1 == 0 and (y - v) % 1 == 0 for u, v in shifts):
            raise InputError(
                f"the offset {vector_text((x, y))} repeats sites that are there already. "
                "Offsets are fractions of the basis, and (0, 0) is always one."
            )
        shifts.append((x, y))
        if len(shifts) > MAX_OFFSETS:
            raise InputError(f"there are more offsets than the limit of {MAX_OFFSETS}.")
    return Sites(plain.form, tuple(shifts), plain.axes)


def _form(aa: Fraction, ab: Fraction, bb: Fraction) -> Form:
    if aa <= 0 or aa * bb <= ab * ab:
        raise InputError("the lattice needs two independent basis vectors: a·a × b·b > (a·b)².")
    return Form.of_gram(aa, ab, bb)


def _from_basis(basis: object) -> Sites:
    rows = [_pair(row, "a basis vector") for row in _entries(basis, ";")]
    if len(rows) != 2:
        raise InputError('the basis must be two vectors, as in "1,0;1/2,sqrt(3)/2".')
    ax, ay, bx, by = (signed_square(x, "a coordinate of the basis") for row in rows for x in row)
    along, across = _signed_root(ax * bx), _signed_root(ay * by)
    if ax * bx == -ay * by:
        along = across = Fraction(0)
    if along is None or across is None:
        raise InputError("the inner product of the two basis vectors must be rational.")
    a, b, c, d = (math.copysign(math.sqrt(abs(x)), x) for x in (ax, ay, bx, by))
    form = _form(abs(ax) + abs(ay), along + across, abs(bx) + abs(by))
    return Sites(form, (ORIGIN,), ((a, b), (c, d)))
