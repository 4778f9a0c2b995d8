"""From a tiling to an ordinary plan for a finite network."""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence

from capverify.errors import InputError
from capverify.model.hexagonal import squared_length
from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.tilings.colourings import similar_sublattice
from capverify.tilings.form import Point, combination, minus
from capverify.tilings.paths import hamiltonian_path
from capverify.tilings.rhombic import rhombic_point
from capverify.tilings.sites import TRIANGULAR, Site, Sites
from capverify.tilings.sublattices import Sublattice
from capverify.tilings.tiling import Tiling

MAX_CLUSTER = 64
"""The largest reuse cluster for which `tiling_plan` stays cheap."""
TOLERANCE = 1e-3
"""How far from a site a position may be, in shortest lattice vectors."""
_EFFORT = 40_000
"""Pairs of classes looked at while improving their order."""

Need = tuple[int, int, int, int]
"""Two cells' difference of labels, their demands and their separation."""


def locate(sites: Sites, instance: Instance, spacing: float = 1) -> list[Site]:
    """The site of each cell, where `spacing` is the lattice's unit in the positions' unit."""
    if instance.positions is None or instance.geometry == "geographic":
        raise InputError(f"{instance.name}: a tiling needs plane or hexagonal positions.")
    if instance.geometry == "hexagonal":
        if sites != TRIANGULAR:
            raise InputError(f"{instance.name}: hexagonal cells need the triangular lattice.")
        return [(0, (int(p), int(q))) for p, q in instance.positions]
    basis = sites.form.minimal_basis()
    (mx, my), (nx, ny) = map(sites.in_plane, basis)
    shifts = [sites.in_plane(minus(offset, sites.offsets[0])) for offset in sites.offsets]
    area, tolerance = mx * ny - my * nx, TOLERANCE * math.hypot(mx, my)

    def site_at(x: float, y: float) -> Site | None:
        for j, (shift_x, shift_y) in enumerate(shifts):
            u, v = x - shift_x, y - shift_y
            s, t = round((u * ny - v * nx) / area), round((mx * v - my * u) / area)
            if math.hypot(s * mx + t * nx - u, s * my + t * ny - v) <= tolerance:
                return j, combination(basis, s, t)
        return None

    # The first cell stands on some site; which offset that is shows from the others.
    furthest = 0
    for start_x, start_y in shifts:
        found: list[Site] = []
        for x, y in instance.positions:
            first_x, first_y = instance.positions[0]
            site = site_at((x - first_x) / spacing + start_x, (y - first_y) / spacing + start_y)
            if site is None:
                break
            found.append(site)
        else:
            return found
        furthest = max(furthest, len(found))
    raise InputError(
        f'{instance.name}: "{instance.cells[furthest]}" is not on a site of the {sites.name} '
        f'lattice through "{instance.cells[0]}". Check the spacing and the basis.'
    )


def applied(tiling: Tiling, instance: Instance, spacing: float = 1) -> Channels:
    """Each cell starts on its site's label, less the lowest label. The plan is not validated."""
    lowest = min(tiling.labels)
    labels = [tiling.label(site) - lowest for site in locate(tiling.sites, instance, spacing)]
    demands = instance.demands
    needs = {
        (labels[u] - labels[v], demands[u], demands[v], separation)
        for (u, v), separation in instance.separations.items()
    }
    return _repeated(labels, demands, least_stride(needs, _cosite(instance)))


def least_stride(needs: Iterable[Need], cosite: int) -> int:
    """The least P ≥ cosite for which channels label + t·P break no separation with unequal t."""
    ahead: dict[tuple[int, int], int] = {}
    for difference, first, second, separation in needs:
        if first and second:
            for gap, turns in ((difference, second - 1), (-difference, first - 1)):
                if turns and gap + separation > cosite:
                    ahead[gap, separation] = max(turns, ahead.get((gap, separation), 0))
    stride, settled = cosite, False
    while not settled:
        settled = True
        for (gap, separation), turns in ahead.items():
            t = max(1, (gap - separation) // stride + 1)
            if t <= turns and t * stride < gap + separation:
                stride, settled = -(-(gap + separation) // t), False
    return stride


def tiling_obstacle(instance: Instance) -> str | None:
    """Why `tiling_plan` does not apply, or None if it does."""
    if instance.positions is None or instance.geometry != "hexagonal":
        return "the cells have no hexagonal positions"
    if len(set(instance.positions)) < len(instance.positions):
        return "two cells share a position"
    reach = max((squared_length(*step) for step in _steps(instance)), default=0)
    if reach >= MAX_CLUSTER:
        return f"cells interfere at a distance that needs clusters of more than {MAX_CLUSTER}"
    return None


def tiling_plan(instance: Instance) -> Channels:
    """Plan a hexagonal network by repeating one reuse cluster in space and along the band.

    The cluster is that of Theorem 3.1 for the longest interfering distance. Its classes are
    ordered along each path of Theorem 6.1 that has one main step, and the best order is improved.
    """
    steps = _steps(instance)
    reach = max((squared_length(*step) for step in steps), default=0)
    period = similar_sublattice(TRIANGULAR, rhombic_point(reach + 1))
    classes = [period.class_of(point) for _, point in locate(TRIANGULAR, instance)]
    heaviest = [0] * period.index
    for c, demand in zip(classes, instance.demands, strict=True):
        heaviest[c] = max(heaviest[c], demand)
    apart: list[dict[int, int]] = [{} for _ in heaviest]
    for (u, v), separation in instance.separations.items():
        if instance.demands[u] and instance.demands[v]:
            a, b = classes[u], classes[v]
            apart[a][b] = apart[b][a] = max(separation, apart[a].get(b, 0))
    cosite = _cosite(instance)

    def layout(order: list[int]) -> tuple[int, int, list[int]]:
        placed: dict[int, int] = {}
        low = 0
        for a in filter(heaviest.__getitem__, order):
            low = max([low, *(placed[b] + c for b, c in apart[a].items() if b in placed)])
            placed[a] = low
        needs = (
            (placed[a] - placed[b], heaviest[a], heaviest[b], separation)
            for a in placed
            for b, separation in apart[a].items()
            if a < b
        )
        stride = least_stride(needs, cosite)
        span = max((label + (heaviest[a] - 1) * stride for a, label in placed.items()), default=0)
        return span, stride, [placed.get(c, 0) for c in range(period.index)]

    _, stride, labels = layout(_improved(min(_orders(period), key=layout), lambda o: layout(o)[0]))
    return _repeated([labels[c] for c in classes], instance.demands, stride)


def _orders(period: Sublattice) -> Iterator[list[int]]:
    for step in map(period.point, range(period.index)):
        order = [0]
        for move in hamiltonian_path(
            period, [step, (step[0] + 1, step[1]), (step[0], step[1] + 1)]
        ):
            order.append(period.moved(order[-1], move))
        yield order


def _improved(order: list[int], span: Callable[[list[int]], int]) -> list[int]:
    """Reverse stretches of the order at random, keeping each change that does no harm."""
    rng, size, best = random.Random(0), len(order), span(order)
    for _ in range(min(size**3 // 2, _EFFORT // size**2)):
        i, j = sorted(rng.sample(range(size + 1), 2))
        changed = order[:i] + order[i:j][::-1] + order[j:]
        if (value := span(changed)) <= best:
            order, best = changed, value
    return order


def _steps(instance: Instance) -> set[Point]:
    """The ways from a cell to one that it interferes with."""
    axial = [(int(p), int(q)) for p, q in instance.positions or ()]
    return {(axial[u][0] - axial[v][0], axial[u][1] - axial[v][1]) for u, v in instance.separations}


def _cosite(instance: Instance) -> int:
    pairs = zip(instance.cosite, instance.demands, strict=True)
    return max((cosite for cosite, demand in pairs if demand > 1), default=1)


def _repeated(labels: Sequence[int], demands: Sequence[int], stride: int) -> Channels:
    pairs = zip(labels, demands, strict=True)
    return [list(range(label, label + demand * stride, stride)) for label, demand in pairs]
