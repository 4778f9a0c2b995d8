"""The papers' constructive algorithms. docs/algorithms.md states what each one guarantees."""

from capverify.algorithms.construction import InvalidConstruction, NotApplicable
from capverify.algorithms.table import ALGORITHMS, constructions

__all__ = ["ALGORITHMS", "InvalidConstruction", "NotApplicable", "constructions"]
