"""Contradictions that are sums of products of facts.

A product of non-negative polynomials is non-negative. So if the facts and some of their products
cannot hold even with each monomial read as an unknown of its own, the facts cannot hold. That is
a linear question, which Z3 answers steadily where its cell decomposition stalls.
"""

import math
from collections.abc import Sequence
from itertools import combinations_with_replacement, islice, product
from typing import Any

import sympy
import z3

from capverify.ledger.proving.cases import Fact

_SHORT_TERMS = 4
_MAX_TRIPLES = 700
_EFFORT = 20_000_000


def contradictory(facts: Sequence[Fact]) -> bool:
    facts = list(dict.fromkeys(facts))
    _, polynomials = sympy.sring([polynomial for polynomial, _ in facts])
    rows = [(p, relation) for p, (_, relation) in zip(polynomials, facts, strict=True)]
    short = [p for p in polynomials if len(p) <= _SHORT_TERMS]
    rows += [(p * q, "=" if relation == "=" else ">=") for (p, relation), q in product(rows, short)]
    triples = islice(combinations_with_replacement(short, 3), _MAX_TRIPLES)
    rows += [(math.prod(triple), ">=") for triple in triples]
    monomials = {monomial for p, _ in rows for monomial in p if any(monomial)}
    lines = [f"(declare-const {_name(monomial)} Real)" for monomial in sorted(monomials)]
    for p, relation in dict.fromkeys(rows):
        terms = " ".join(f"(* {_numeral(c)} {_name(monomial)})" for monomial, c in p.items())
        lines.append(f"(assert ({relation} (+ 0.0 0.0 {terms}) 0.0))")
    solver = z3.SolverFor("QF_LRA")
    solver.set(rlimit=_EFFORT)
    solver.from_string("\n".join(lines))
    return bool(solver.check() == z3.unsat)


def _name(monomial: tuple[int, ...]) -> str:
    return "x" + "_".join(map(str, monomial)) if any(monomial) else "1.0"


def _numeral(coefficient: Any) -> str:
    size = f"(/ {abs(coefficient.numerator)}.0 {coefficient.denominator}.0)"
    return size if coefficient >= 0 else f"(- {size})"
