"""The papers' constructive algorithms. docs/algorithms.md states what each one guarantees."""

from capverify.constructions.construction import InvalidConstruction, NotApplicable
from capverify.constructions.table import ALGORITHMS, constructions

__all__ = ["ALGORITHMS", "InvalidConstruction", "NotApplicable", "constructions"]
