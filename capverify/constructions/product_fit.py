"""A first plan under intermodulation: each transmitter in turn takes its lowest clean channel."""

from capverify.model.fields import Intermodulation
from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.model.plan import is_valid

MAX_WIDTH = 4_000_000


class _Products:
    """What a group's transmitters rule out. Sets of numbers are bit masks."""

    def __init__(self, group: Intermodulation, width: int) -> None:
        self.group, self.width = group, width
        self.points = self.mirrored = 0  # a, and width - a
        self.sums = self.differences = 0  # a + b, and width + a - b
        self.doubles = self.products = 0  # 2a, and width + each product

    def add(self, x: int) -> None:
        if "a+b-c" in self.group.products:
            self.products |= self.differences << x | self.sums << (self.width - x)
        if "2a-b" in self.group.products:
            self.products |= self.mirrored << 2 * x | self.doubles << (self.width - x)
        self.sums |= self.points << x
        self.differences |= self.mirrored << x | self.points << (self.width - x)
        self.points |= 1 << x
        self.mirrored |= 1 << (self.width - x)
        self.doubles |= 1 << 2 * x

    def ruled_out(self) -> int:
        reach = min(self.group.spacing, 2 * self.width + 1)
        near, length = self.products, 1
        while length < 2 * reach - 1:
            step = min(length, 2 * reach - 1 - length)
            near, length = near | near << step, length + step
        return near >> (self.width + reach - 1)

    def is_midway(self, x: int) -> bool:
        """Whether 2x - a would be too near some b, which the mask of products does not show."""
        return "2a-b" in self.group.products and bool(
            self.sums & _around(2 * x, self.group.spacing, 2 * self.width)
        )


def _around(centre: int, gap: int, top: int) -> int:
    low, high = max(centre - gap + 1, 0), min(centre + gap, top + 1)
    return (1 << high) - (1 << low) if low < high else 0


def product_fit(instance: Instance) -> Channels | None:
    """Old channels are kept where they are clean. Failure proves nothing."""
    lists = (*instance.allowed.values(), *instance.presets.values())
    old = instance.old_plan or {}
    width = max((own[-1] for own in (*lists, *old.values()) if own), default=0)
    if len(instance.allowed) == len(instance.cells):
        return _fit(instance, width) if width <= MAX_WIDTH else None
    width += 1_000
    while width <= MAX_WIDTH:
        if (plan := _fit(instance, width, partial=False)) is not None:
            return plan
        width *= 4
    return _fit(instance, MAX_WIDTH) if instance.goal.partial and width < 16 * MAX_WIDTH else None


def _fit(instance: Instance, width: int, partial: bool = True) -> Channels | None:
    cells, old = range(len(instance.cells)), instance.old_plan or {}
    groups = [_Products(group, width) for group in instance.intermodulation]
    member: list[list[_Products]] = [[] for _ in cells]
    for products in groups:
        for v in products.group.cells:
            member[v].append(products)
    masks = {id(own): _mask(own, width) for own in instance.allowed.values()}
    plan: list[list[int]] = [[] for _ in cells]

    def take(v: int, x: int) -> None:
        plan[v].append(x)
        for products in member[v]:
            products.add(x)

    def serve(v: int, wanted: int) -> None:
        free = wanted & (masks[id(instance.allowed[v])] if v in instance.allowed else -1)
        for u in (v, *instance.neighbours[v]):
            for a in plan[u]:
                free &= ~_around(a, instance.separation(u, v), width)
        for pair, distance in instance.distances.items():
            for a in plan[sum(pair) - v] if v in pair else ():
                free &= _around(a - distance, 1, width) | _around(a + distance, 1, width)
        while free and len(plan[v]) < instance.demands[v]:
            for products in member[v]:
                free &= ~products.ruled_out()
            while free:
                x = (free & -free).bit_length() - 1
                free &= free - 1
                if not any(products.is_midway(x) for products in member[v]):
                    take(v, x)
                    free &= ~_around(x, instance.cosite[v], width)
                    break

    if any(own[-1] > width for own in instance.presets.values() if own):
        return None
    for v, own in instance.presets.items():
        for x in own:
            take(v, x)
    for v, own in old.items():
        serve(v, _mask(own, width))
    for v in sorted(
        cells, key=lambda v: (-instance.priorities.get(v, 1), v not in instance.allowed)
    ):
        serve(v, (2 << width) - 1)
        if len(plan[v]) < instance.demands[v] and not (partial and instance.goal.partial):
            return None
    return plan if is_valid(instance, plan) else None


def _mask(channels: tuple[int, ...], width: int) -> int:
    bits = bytearray(width // 8 + 1)
    for a in channels:
        if a <= width:
            bits[a >> 3] |= 1 << (a & 7)
    return int.from_bytes(bits, "little")
