"""What Python passes in place of a file. NetworkX itself is never imported here."""

import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Rational, Real
from typing import Any, Protocol, TypeGuard

from capverify.formats.names import node_name


class Graph(Protocol):
    graph: dict[str, Any]

    @property
    def nodes(self) -> Any: ...

    @property
    def edges(self) -> Any: ...


def is_graph(source: object) -> TypeGuard[Graph]:
    return isinstance(source, getattr(sys.modules.get("networkx"), "Graph", ()))


def plain(value: object) -> object:
    """As a file would give it: NumPy's numbers become Python's, and ranges and sets lists."""
    if isinstance(value, bool | str):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Rational):
        return Decimal(int(value.numerator)) / int(value.denominator)
    if isinstance(value, Real):
        return float(str(value))
    if isinstance(value, range) and value.step > 0:
        return f"{value.start}..{value[-1]}/{value.step}" if value[1:] else list(value)
    if isinstance(value, Mapping):
        return {node_name(key): plain(entry) for key, entry in value.items()}
    return list(map(plain, value)) if isinstance(value, Iterable) else value
