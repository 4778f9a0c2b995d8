import math
import random
from fractions import Fraction
from importlib import import_module
from itertools import product

import pytest
import sympy
import z3

from capverify.ledger.language.formula import variable
from capverify.ledger.language.parser import parse
from capverify.ledger.proving.products import contradictory
from capverify.ledger.proving.prover import Prover

XY = '\n[parameters]\nx = "integer"\ny = "integer"'
REAL = '\n[parameters]\nx = "real"\ny = "real"'


def random_term(rng, depth):
    """A formula, and the same thing as a Python function."""
    if depth == 0:
        c = rng.randint(0, 3)
        leaves = [("x", lambda x, y: x), ("y", lambda x, y: y), (str(c), lambda x, y: c)]
        return rng.choice(leaves)
    (s, f), (t, g) = random_term(rng, depth - 1), random_term(rng, rng.randrange(depth))
    text, combine = rng.choice(
        [
            (f"({s} + {t})", lambda a, b: a + b),
            (f"({s} - {t})", lambda a, b: a - b),
            (f"({s}*{t})", lambda a, b: a * b),
            (f"({s}/{t})", lambda a, b: Fraction(a) / b),
            (f"min({s}, {t})", min),
            (f"max({s}, {t})", max),
            (f"floor({s}/{t})", lambda a, b: a // b),
            (f"ceil({s}/2 + {t})", lambda a, b: math.ceil(Fraction(a) / 2 + b)),
            (f"(if {s} < {t} then {s} else 1)", lambda a, b: a if a < b else 1),
        ]
    )
    return text, lambda x, y: combine(f(x, y), g(x, y))


@pytest.mark.parametrize("seed", range(40))
def test_the_prover_agrees_with_brute_force_on_the_sharpest_bound(seed):
    rng = random.Random(seed)
    text, function = random_term(rng, 2)
    low = rng.choice([-3, 1])
    scope = {name: variable(name) for name in "xy"}
    box = [parse(f"{low} <= {name} <= 4", scope) for name in "xy"]
    prover = Prover({"x": True, "y": True})
    grid = list(product(range(low, 5), repeat=2))
    try:
        top = max(function(*point) for point in grid)
    except ZeroDivisionError:
        assert prover.failure(box, parse(f"{text} <= 10^6", scope)) is not None
        return
    assert prover.failure(box, parse(f"{text} <= {top}", scope)) is None
    sharper = parse(f"{text} < {top}", scope)
    assert function(*prover.failure(box, sharper).values()) == top
    found, minimal = prover.smallest_failure(box, sharper)
    assert function(found["x"], found["y"]) == top
    assert minimal
    sizes = [abs(x) + abs(y) for x, y in grid if function(x, y) == top]
    assert abs(found["x"]) + abs(found["y"]) == min(sizes)


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        ('statement = "x^2 >= x"' + XY, "proved"),
        ('statement = "x^2 >= x"' + REAL, "refuted"),
        ('statement = "floor(x/2) + ceil(x/2) = x"' + XY, "proved"),
        ('statement = "x/x = 1"' + REAL, "refuted"),
        ('statement = "sqrt(x)^2 = x"' + REAL, "refuted"),
        ('statement = "x != 0 implies x/x = 1"' + REAL, "proved"),
        ('statement = "x > 0 and y > 0 implies sqrt(x*y) <= (x + y)/2"' + REAL, "proved"),
        ('statement = "x^2 != 2"' + REAL, "refuted"),
        ('statement = "x^2 != 2"' + XY, "proved"),
        ('statement = "x < 0 and y < x implies 1/x < 1/y"' + REAL, "proved"),
        ('statement = "3.14159 < pi < 22/7"', "proved"),
        ('statement = "pi > 22/7"', "refuted"),
        ('hypotheses = ["x > y", "y > x"]\nstatement = "1 = 2"' + XY, "vacuous"),
        ('hypotheses = ["0 < 2*x < 2"]\nstatement = "1 = 2"' + XY, "vacuous"),
        ('hypotheses = ["x > 0"]\nstatement = "x < 0 implies 1 = 2"' + XY, "vacuous"),
    ],
)
def test_verdicts_on_algebra(decided, body, verdict):
    assert decided(body).verdict == verdict


def test_a_counterexample_far_out_is_found_and_is_the_least(decided):
    body = 'hypotheses = ["x >= 0", "y >= 0"]\nstatement = "x*y < 10^4"' + XY
    example = decided(body).counterexample
    assert example.values == {"x": 100, "y": 100}
    assert example.minimal


def test_products_of_facts_contradict_only_what_is_impossible():
    x, y = sympy.symbols("x y", real=True)
    facts = [(x - 1, ">="), (y - 1, ">=")]
    assert contradictory([*facts, (x + y - x * y - 1, ">")])
    assert not contradictory([*facts, (x + y - x * y - 1, ">=")])


@pytest.fixture
def z3_gives_up(monkeypatch):
    polynomials = import_module("capverify.ledger.proving.polynomials")
    caches = polynomials.solve, polynomials.impossible
    caches += (import_module("capverify.ledger.proving.tile_polytope").corners_suffice,)
    monkeypatch.setattr(z3.Solver, "check", lambda *_: z3.unknown)
    for cache in caches:
        cache.cache_clear()
    yield
    for cache in caches:
        cache.cache_clear()


@pytest.mark.usefixtures("z3_gives_up")
def test_unknown_is_never_proved(decided):
    body = 'statement = "x^2 >= x"' + XY
    assert decided(body).verdict == "undecided"
    assert decided(body + '\n[range]\nx = "-3..3"\ny = 0').verdict == "tested"
    point = 'network = "clique"\npoint = ["c1", "c1"]\n[range]\nchannels = "1..3"'
    assert decided(point).verdict == "tested"
