"""What the bounds share while they search one instance."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from capverify.lower_bounds.bound import Cells
from capverify.model.instance import Instance
from capverify.model.limits import MAX_SEPARATION

MAX_REGION_CELLS = 2_000
MAX_REGION_DEGREES = 600_000
MAX_LEVELS = 64

_P = ParamSpec("_P")
_T = TypeVar("_T")


class Survey:
    """An instance, the part of it worth searching, a deadline and the results so far.

    With `as_given`, bounds that hold on any set of cells take all cells and do not search.
    `seconds` is the time for all bounds together, and `deadline` is that of the current one.
    """

    def __init__(self, instance: Instance, as_given: bool = False, seconds: float = 60) -> None:
        self.instance = instance
        self.as_given = as_given
        self.seconds = seconds
        self.deadline = math.inf
        self.cut_short = False
        self.landmarks: list[int] = []
        self.results: dict[tuple[Any, ...], tuple[Any, bool]] = {}

    def out_of_time(self) -> bool:
        """Whether to stop searching. A yes is recorded in `cut_short`."""
        late = time.monotonic() > self.deadline
        self.cut_short |= late
        return late

    @cached_property
    def active(self) -> Cells:
        """The cells that demand a channel."""
        return tuple(v for v, demand in enumerate(self.instance.demands) if demand)

    @cached_property
    def region(self) -> Cells:
        """The cells that the costly searches look at, by decreasing demand.

        These are all active cells or, in a large network, the neighbourhoods of the
        `landmarks`, which are cells of bounds already found, and then of the busiest cells.
        """
        demands, neighbours = self.instance.demands, self.instance.neighbours

        def load(v: int) -> int:
            around = sum(demands[x] * c for x, c in neighbours[v].items())
            return (demands[v] - 1) * self.instance.cosite[v] + around

        def busiest_first() -> Iterator[int]:
            yield from self.landmarks
            for v in (*self.landmarks, *sorted(self.active, key=load, reverse=True)):
                yield v
                yield from (x for x in neighbours[v] if demands[x])

        chosen: set[int] = set()
        degrees = 0
        for v in busiest_first():
            if v not in chosen:
                chosen.add(v)
                degrees += min(len(neighbours[v]), MAX_REGION_CELLS)
                if len(chosen) == min(MAX_REGION_CELLS, len(self.active)):
                    break
                if degrees > MAX_REGION_DEGREES:
                    break
        return tuple(sorted(chosen, key=lambda v: (-demands[v], v)))

    @cached_property
    def levels(self) -> list[int]:
        """The increasing separations at which to look for subnetworks; 1 is always among them."""
        found = {1}
        for v in self.region:
            found.update(self.instance.neighbours[v].values())
            if self.instance.demands[v] > 1:
                found.add(self.instance.cosite[v])
        return spread(sorted(found), MAX_LEVELS)


def shared(
    function: Callable[Concatenate[Survey, _P], _T],
) -> Callable[Concatenate[Survey, _P], _T]:
    """Compute a function once per survey and arguments."""

    @wraps(function)
    def cached(survey: Survey, /, *arguments: _P.args, **options: _P.kwargs) -> _T:
        key = (function, *arguments, *options.items())
        if key not in survey.results:
            before, survey.cut_short = survey.cut_short, False
            try:
                survey.results[key] = function(survey, *arguments, **options), survey.cut_short
            finally:
                survey.cut_short |= before
        result, cut_short = survey.results[key]
        survey.cut_short |= cut_short
        return cast(_T, result)

    return cached


def spread(values: list[int], count: int) -> list[int]:
    """At most `count` of the values, evenly spaced, with the first and the last."""
    if len(values) <= count:
        return values
    return [values[i * (len(values) - 1) // (count - 1)] for i in range(count)]


def demanding(instance: Instance, cells: Iterable[int]) -> Cells:
    """Those of the cells that demand a channel, in increasing order."""
    return tuple(sorted({v for v in cells if instance.demands[v]}))


def common_cosite(instance: Instance, cells: Iterable[int], default: int = MAX_SEPARATION) -> int:
    """The least co-site separation that binds in these cells: one channel alone is not bound."""
    return min((instance.cosite[v] for v in cells if instance.demands[v] > 1), default=default)
