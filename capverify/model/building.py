"""From the names and decimals that `Instance.build` takes to indices and whole steps."""

from collections.abc import Iterable, Mapping
from itertools import chain, combinations
from typing import Any

from capverify.errors import InputError
from capverify.model.fields import Intermodulation, Pair, Unit
from capverify.model.limits import MAX_PAIRS
from capverify.model.scale import Given, Scale, decimals_of

_Pairs = Mapping[tuple[Any, Any], Given] | None
_Lists = Mapping[Any, Iterable[Given | str]] | None


class ByName:
    def __init__(
        self, demands: Mapping[Any, int], unit: Unit | None, channels: Mapping[Any, Given]
    ) -> None:
        self.demands, self.unit = demands, unit
        self.channels = {str(name): self._number(a) for name, a in channels.items()}
        self._numbered = {name: a for name, a in channels.items() if type(name) is int}
        self.index = {cell: v for v, cell in enumerate(demands)}

    def fields(
        self,
        separations: _Pairs,
        cosite: Given | Mapping[Any, Given] | None,
        allowed: _Lists | Iterable[Given | str],
        presets: _Lists,
        distances: _Pairs,
        all_pairs: Given | None,
        priorities: Mapping[Any, int] | None,
        intermodulation: Iterable[Mapping[str, Any]],
    ) -> dict[str, Any]:
        if not isinstance(cosite, Mapping):
            cosite = {} if cosite is None else dict.fromkeys(self.demands, cosite)
        if allowed is None and self.channels:
            allowed = list(self.channels)
        if isinstance(allowed, Iterable) and not isinstance(allowed, Mapping | str):
            allowed = dict.fromkeys(self.demands, tuple(allowed))
        own = {self._find(cell): self._number(value) for cell, value in cosite.items()}
        apart, exactly = self._by_pair(separations), self._by_pair(distances)
        bands, fixed = self._by_cell(allowed), self._by_cell(presets)
        groups = [self._group(group) for group in intermodulation]
        if all_pairs is not None:
            all_pairs = self._number(all_pairs)
            if len(self.index) * (len(self.index) - 1) // 2 > MAX_PAIRS:
                raise InputError(f"`all_pairs` would give over {MAX_PAIRS:,} pairs, the limit.")
            rest = (pair for pair in combinations(self.index.values(), 2) if pair not in exactly)
            apart = dict.fromkeys(rest, all_pairs) | apart
            own = dict.fromkeys(self.index.values() if all_pairs else (), all_pairs) | own
        for v, (cell, demand) in enumerate(self.demands.items()) if self.unit else ():
            if v not in own and isinstance(demand, int) and demand > 1:
                raise InputError(
                    f'"{cell}" demands {demand} channels, and nothing says how many {self.unit} '
                    "apart they must be. Give `cosite` or `all_pairs`."
                )
        lists = {id(listed): listed for listed in (*bands.values(), *fixed.values())}
        gaps = own.values(), apart.values(), exactly.values(), [group[2] for group in groups]
        numbers = chain(*gaps, *lists.values(), self.channels.values())
        scale = Scale(self.unit, decimals_of(numbers) if self.unit else 0)
        # Without a unit, the instance's own validation says what is wrong with a number.
        steps = scale.steps if self.unit else lambda number: number
        listed = {key: tuple(sorted(set(map(steps, given)))) for key, given in lists.items()}
        return {
            "cells": tuple(str(cell) if type(cell) is int else cell for cell in self.demands),
            "demands": tuple(self.demands.values()),
            "cosite": tuple(steps(own[v]) if v in own else 1 for v in self.index.values()),
            "separations": {pair: steps(c) for pair, c in apart.items() if c != 0},
            "distances": {pair: steps(d) for pair, d in exactly.items()},
            "allowed": {v: listed[id(given)] for v, given in bands.items()},
            "presets": {v: listed[id(given)] for v, given in fixed.items() if given},
            "unit": self.unit,
            "decimals": scale.decimals,
            "channel_names": {name: steps(channel) for name, channel in self.channels.items()},
            "priorities": {self._find(v): p for v, p in (priorities or {}).items() if p != 1},
            "intermodulation": tuple(
                Intermodulation(cells, products, steps(spacing))
                for cells, products, spacing in groups
            ),
        }

    def _find(self, cell: object) -> int:
        if cell not in self.index:
            raise InputError(f'unknown cell "{cell}". Give it a demand.')
        return self.index[cell]

    def _by_pair(self, values: _Pairs) -> dict[Pair, Given]:
        pairs: dict[Pair, Given] = {}
        for (a, b), given in (values or {}).items():
            u, v = sorted((self._find(a), self._find(b)))
            if u == v:
                raise InputError(f'"{a}" is paired with itself. Use `cosite`.')
            if pairs.setdefault((u, v), value := self._number(given)) != value:
                raise InputError(f'"{a}" and "{b}" are given two different values.')
        return pairs

    def _by_cell(self, lists: Any) -> dict[int, list[Given]]:
        if not isinstance(lists, Mapping | None) or not all(
            isinstance(own, Iterable) and not isinstance(own, str) for own in (lists or {}).values()
        ):
            raise InputError(
                'give channels by cell, as in {"A": range(1, 6)}, or one list for all.'
            )
        shared = {id(own): own for own in (lists or {}).values()}
        numbers = {key: list(map(self._channel, own)) for key, own in shared.items()}
        return {self._find(cell): numbers[id(own)] for cell, own in (lists or {}).items()}

    def _channel(self, given: Given | str) -> Given:
        if not isinstance(given, str):
            return self._number(self._numbered.get(given, given) if type(given) is int else given)
        if given not in self.channels:
            raise InputError(f'unknown channel "{given}". Name it in `channels`.')
        return self.channels[given]

    def _number(self, given: Given) -> Given:
        """Undo the error of arithmetic on floats, as in 470 + 3 * 0.025."""
        return float(f"{given:.12g}") if self.unit and isinstance(given, float) else given

    def _group(self, group: Mapping[str, Any]) -> tuple[tuple[int, ...], tuple[Any, ...], Given]:
        if not isinstance(group, Mapping) or {*group, "cells"} != {"cells", "products", "spacing"}:
            raise InputError(
                'give intermodulation as in [{"products": ["2a-b", "a+b-c"], "spacing": 1}], '
                'and add "cells" unless it holds among all.'
            )
        cells, products = group.get("cells", self.index), group["products"]
        if isinstance(cells, str) or isinstance(products, str):
            raise InputError('the "cells" and "products" of intermodulation must be lists.')
        members = tuple(sorted(set(map(self._find, cells))))
        return members, tuple(sorted(set(products))), self._number(group["spacing"])
