"""Slow, plain versions of the lattice computations, which share no code with the product."""

from fractions import Fraction
from itertools import permutations, product

from hypothesis import strategies as st

from capverify.tilings.form import Form
from capverify.tilings.sites import HONEYCOMB, SQUARE, TRIANGULAR, Sites
from capverify.tilings.sublattices import Sublattice

OBLIQUE = Sites(Form.of_gram(Fraction(1), Fraction(1, 3), Fraction(3, 2)))
SKEWED = Sites(Form.of_gram(Fraction(2), Fraction(-3), Fraction(5)))
PAIRED = Sites(Form.of_gram(2, 0, 3), ((0, 0), (Fraction(1, 2), Fraction(1, 3))))
PLAIN = [TRIANGULAR, SQUARE, OBLIQUE, SKEWED]
EVERY = [*PLAIN, HONEYCOMB, PAIRED]

fractions = st.fractions(-4, 4, max_denominator=6)


@st.composite
def periods(draw, longest=5):
    width = draw(st.integers(1, longest))
    return Sublattice(width, draw(st.integers(0, width - 1)), draw(st.integers(1, 3)))


def box(reach):
    return product(range(-reach, reach + 1), repeat=2)


def squared(sites, x, y):
    form = sites.form
    return Fraction(form.xx * x * x + form.xy * x * y + form.yy * y * y, form.scale)


def close_classes(sites, period, squares, reach=9):
    """(class, class, i) wherever two sites of those classes are closer than distance i."""
    width, shear, height = period.width, period.shear, period.height

    def number(j, p, q):
        while q < 0:
            p, q = p + shear, q + height
        while q >= height:
            p, q = p - shear, q - height
        return (j * height + q) * width + p % width

    close = set()
    for (i, u), (j, v), (x, y) in product(*[list(enumerate(sites.offsets))] * 2, box(reach)):
        distance = squared(sites, x + v[0] - u[0], y + v[1] - u[1])
        for gap, square in enumerate(squares):
            if 0 < distance < square:
                for p, q in product(range(width), range(height)):
                    close.add((number(i, p, q), number(j, p + x, q + y), gap))
    return close


def meets(labels, close):
    return all(abs(labels[a] - labels[b]) != gap for a, b, gap in close)


def feasible(tiling, squares):
    return meets(tiling.labels, close_classes(tiling.sites, tiling.period, squares))


def fewest_channels(sites, period, squares, most):
    """Over every injective labelling with up to `most` channels; None if there is none."""
    close = close_classes(sites, period, squares)
    size = period.width * period.height * len(sites.offsets)
    if any(a == b and gap == 0 for a, b, gap in close):
        return None
    for channels in range(size, most + 1):
        if any(meets(labels, close) for labels in permutations(range(channels), size)):
            return channels
    return None
