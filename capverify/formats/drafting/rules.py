"""The rules of a file that speak of many pairs at once, and the options that stand in for them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import get_args

from capverify.errors import InputError
from capverify.formats import options
from capverify.formats.drafting.implied import at_distance_two, within_groups
from capverify.formats.drafting.quantities import Quantities
from capverify.formats.origin import Option, Place, shown
from capverify.model.fields import Intermodulation, Pair, Product
from capverify.model.limits import MAX_GROUPS, MAX_PAIRS

GAPS = {
    "all_pairs": "the separation of all pairs",
    "same_site": "the separation of cells on one site",
    "separation": "the separation of linked pairs",
    "distance_two": "the separation at distance two",
}
_PRODUCTS: dict[str, Product] = {
    **dict.fromkeys(("2a-b", "2f1-f2", "2tx", "2t3o"), "2a-b"),
    **dict.fromkeys(("a+b-c", "f1+f2-f3", "3tx", "3t3o"), "a+b-c"),
}
_PRODUCT = re.compile("|".join(map(re.escape, _PRODUCTS)))


def products_in(text: str) -> list[Product]:
    """The intermodulation products that a text lists, or none if it says anything else."""
    bare = re.sub(r"[\s*·]|\band\b", "", text[:100].lower()).replace("−", "-").replace("–", "-")
    if bare == "both":
        return list(get_args(Product))
    listed = not _PRODUCT.sub("", bare).strip(",;&/")
    return [_PRODUCTS[word] for word in _PRODUCT.findall(bare)] if listed else []


class Rules:
    """Separations are in ticks. An option replaces the file's setting of the same name."""

    def __init__(self, numbers: Quantities, reading: options.Reading) -> None:
        self.numbers, self.origin = numbers, numbers.origin
        self.options = options.given(reading)
        self.site_of: dict[int, str] = {}
        self.links: dict[Pair, int] = {}
        """Least separations, which hold beside those that are listed."""
        self.groups: list[tuple[Sequence[int] | None, tuple[Product, ...], int]] = []
        self._settings: dict[str, tuple[object, Place]] = {}
        self._gaps: dict[str, int] = {}
        self._used: set[str] = set()

    def set(self, key: str, value: object, place: Place) -> None:
        """Set the threshold or one of GAPS."""
        self._settings[key] = value, place

    def has(self, key: str) -> bool:
        return key in self.options or key in self._settings

    def gap(self, key: str) -> int | None:
        if key not in self._gaps and self.has(key):
            self._gaps[key] = self.numbers.gap(*self._use(key), GAPS[key])
        return self._gaps.get(key)

    def threshold(self) -> Decimal | None:
        if not self.has("threshold"):
            return None
        value, place = self._use("threshold")
        bare = re.sub(r"(?i) ?dbm?$", "", value) if isinstance(value, str) else value
        if (number := self.origin.decimal(bare, place, "the threshold")) is None:
            raise self.origin.error(place, f"the threshold is {shown(value)}; it must be a number.")
        return number

    def link(self, u: int, v: int, ticks: int, place: Place) -> None:
        pair = (u, v) if u < v else (v, u)
        self.links[pair] = max(self.links.get(pair, 0), ticks)
        if len(self.links) > MAX_PAIRS:
            raise self.origin.error(place, f"more pairs than the limit of {MAX_PAIRS:,}.")

    def add_group(
        self, cells: Iterable[int] | None, products: object, spacing: object, place: Place
    ) -> None:
        """Add intermodulation among these cells, or among all. `place` is the spacing's."""
        texts = products if isinstance(products, list) else [products]
        found = [products_in(text) if isinstance(text, str) else [] for text in texts]
        if not found or not all(found):
            raise self.origin.error(
                place, 'the intermodulation products must be "2a-b", "a+b-c" or both.'
            )
        members = None if cells is None else sorted({*cells})
        if members == [] or len(self.groups) == MAX_GROUPS:
            cause = "lists no cells" if members == [] else f"is past the limit of {MAX_GROUPS:,}"
            raise self.origin.error(place, f"this intermodulation group {cause}.")
        ticks = self.numbers.gap(spacing, place, "the intermodulation spacing", 1)
        self.groups.append((members, tuple(sorted({p for own in found for p in own})), ticks))

    def intermodulation(self, size: int, per_step: int) -> tuple[Intermodulation, ...]:
        return tuple(
            Intermodulation(tuple(cells or range(size)), products, ticks // per_step)
            for cells, products, ticks in self.groups
        )

    def complete(self, separations: dict[Pair, int], exact: Mapping[Pair, int], size: int) -> None:
        """Add what the rules give to the separations that the file lists."""
        site, second, rest = map(self.gap, ("same_site", "distance_two", "all_pairs"))
        if site is not None and not self.site_of:
            raise self.origin.error(
                self._settings["same_site"][1], 'no cell has a "site", so this binds nothing.'
            )
        for key in ("threshold", "separation"):
            if self.has(key) and key not in self._used and (separations or key == "threshold"):
                if key in self.options:
                    raise options.unused(key, self.origin.label)
                raise self.origin.error(self._settings[key][1], _UNUSED[key])
        try:
            for pair in within_groups(self.site_of, GAPS["same_site"]) if site is not None else ():
                self.links[pair] = max(self.links.get(pair, 0), site or 0)
            if second is not None:
                linked = [*self.links, *(pair for pair, c in separations.items() if c)]
                for pair in at_distance_two(linked):
                    separations.setdefault(pair, second)
            for pair, ticks in self.links.items():
                separations[pair] = max(separations.get(pair, 0), ticks)
            if rest:
                for pair in within_groups(dict.fromkeys(range(size)), GAPS["all_pairs"]):
                    if pair not in exact:
                        separations.setdefault(pair, rest)
        except InputError as error:
            raise self.origin.error(None, str(error)) from None

    def _use(self, key: str) -> tuple[object, Place]:
        self._used.add(key)
        if key in self.options:
            return self.options[key], Option(options.flag(key))
        return self._settings[key]


_UNUSED = {
    "threshold": "a threshold is for signal levels, and there are none here.",
    "separation": "no pair is linked without a separation, so this binds nothing. "
    'For every pair, call it "all pairs".',
}
