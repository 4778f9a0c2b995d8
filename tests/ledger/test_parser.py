import random
from fractions import Fraction

import pytest
import sympy

from capverify.ledger.language.evaluation import Undefined, evaluate
from capverify.ledger.language.formula import variable
from capverify.ledger.language.parser import FormulaError, parse
from capverify.ledger.outcome import Undecided

SCOPE = {name: variable(name) for name in ("x", "y", "μ")}
VALUES = {"x": 7, "y": -2, "μ": Fraction(1, 3)}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2*3 - 4/8", Fraction(13, 2)),
        ("8 - 3 - 2", 3),
        ("8/4/2", 1),
        ("-x^2", -49),
        ("2^2^3/2**-1", 512),
        ("0.1 + 0.2 = 0.3", True),
        ("floor(x/y) + 10*ceil(x/y)", -34),
        ("mod(x, 3) + mod(y, 5) + abs(y)", 6),
        ("min(x, 3, 5) × max(y, μ)", 1),
        ("y < μ ≤ 1/3 ≠ x", True),
        ("y < x < 7", False),
        ("not x < 0 and y > 0 or x == 7", True),
        ("x < 0 implies y > 0 implies x = 0", True),
        ("if y > 0 then 1/0 else if x = 7 then 2 else 3", 2),
        ("sqrt(8) = 2*sqrt(2) and 16^(-1/4) = 1/2", True),
        ("sqrt(2) + sqrt(3) = sqrt(5 + 2*sqrt(6))", True),
        ("floor(100*pi) + floor((sqrt(2) + 1)*(sqrt(2) - 1))", 315),
        ("sqrt(10^60 + 1) > 10^30", True),
    ],
)
def test_formulas_mean_what_they_do_in_mathematics(text, value):
    assert evaluate(parse(text, SCOPE), VALUES) == value


def test_irrational_values_stay_exact():
    assert evaluate(parse("sqrt(x)/x", SCOPE), VALUES) == 1 / sympy.sqrt(7)


@pytest.mark.parametrize("text", ["1/(x - 7)", "sqrt(y)", "mod(x, 0)", "0^-1", "0*(1/0)"])
def test_undefined_values_are_not_numbers(text):
    with pytest.raises(Undefined):
        evaluate(parse(text, SCOPE), VALUES)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "found the end"),
        ("2x", "write 2*k"),
        ("(x", "expected ')'"),
        ("flor(x)", 'Did you mean "floor"'),
        ("x.real", "character 2"),
        ("x[0]", "character 2"),
        ("lambda: 1", "unknown"),
        ("'x'", "expected a number"),
        ("x and y", "takes conditions"),
        ("(x < y) + 1", "takes numbers"),
        ("if x < y then 1 else x < y", "takes numbers"),
        ("mod(x)", "takes 2"),
        ("x^y", "exponent"),
        ("9^9^9", "exponent"),
        ("x^sqrt(2)", "exponent"),
        ("(" * 200 + "x" + ")" * 200, "nested"),
        ("-" * 200 + "x", "nested"),
        ("x + " * 200 + "x", "levels"),
        ("1" * 3000, "limit"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_no_formula_is_refused_with_a_reason(text, message):
    with pytest.raises(FormulaError) as error:
        parse(text, SCOPE)
    assert message in str(error.value)


def test_python_in_a_formula_does_not_run(tmp_path, claim_file, cli):
    marker = tmp_path / "ran"
    run = cli("theorems", claim_file(f"statement = \"open('{marker}', 'w').write('x') > 0\""))
    assert run.code == 2
    assert not marker.exists()


def test_huge_numbers_are_given_up_on():
    with pytest.raises(Undecided, match="bits"):
        evaluate(parse("(((9^64)^64)^64)^64", SCOPE), VALUES)


def test_any_text_parses_or_is_refused():
    rng = random.Random(0)
    words = [*"xy12()+-*/^<=,", "if", "then", "else", "not", "and", "min", "floor", "pi", "²", "\0"]
    parsed = 0
    for _ in range(3000):
        try:
            parse(" ".join(rng.choices(words, k=rng.randint(1, 6))), SCOPE)
            parsed += 1
        except FormulaError:
            pass
    assert 100 < parsed < 2900
