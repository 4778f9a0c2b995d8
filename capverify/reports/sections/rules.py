"""The rules that were checked, in full, so that a reader can see that it is their network."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from capverify.figures.network import MOST_LINES, network_drawing, view_of
from capverify.figures.rows import MOST_MIXED
from capverify.figures.words import channel_list, with_unit
from capverify.model.description import counted
from capverify.model.instance import Instance
from capverify.model.scale import Scale
from capverify.reports.document import Block, Paragraph, Picture, Table, cut_table, joiner, listed

MOST_PAIRS = 10_000
_MOST_STRETCHES = 400
_MOST_NAMED = 1_000
_NAMES_PER_ROW = 40


def rule_blocks(instance: Instance, marked: Collection[int], planned: bool) -> Iterator[Block]:
    """If there is a plan, its table has given the demands."""
    if not instance.cells:
        yield Paragraph("The network has no cells.")
        return
    yield from _cells(instance, planned)
    yield from _separations(instance)
    if instance.distances:
        yield Paragraph("The channels of these pairs must be an exact distance apart.")
        rows = (
            [instance.cells[u], instance.cells[v], instance.scale.digits(distance)]
            for (u, v), distance in sorted(instance.distances.items())
        )
        yield from cut_table(["Cell", "Cell", with_unit("Distance", instance.scale)], rows)
    yield from _intermodulation(instance)
    yield Picture(network_drawing(instance, marked), _caption(instance, bool(marked)), floats=True)


def _cells(instance: Instance, planned: bool) -> Iterator[Block]:
    """What holds for every cell is said in a sentence, and the rest in a table."""
    scale, demands, count = instance.scale, instance.demands, len(instance.cells)
    most = "at most " * instance.goal.partial
    columns: dict[str, list[str]] = {}
    if len(set(demands)) == 1:
        said = [f"Each cell gets {most}{counted(demands[0], 'channel')}."]
    else:
        said = [f"Each cell gets {most}as many channels as it demands."]
        columns["Demand"] = list(map(str, demands))
    cosite = {c for c, w in zip(instance.cosite, demands, strict=True) if w > 1}
    if len(cosite) == 1:
        said.append(f"Channels of one cell must be at least {scale.amount(min(cosite))} apart.")
    elif cosite:
        said.append("Channels of one cell must be at least its co-site separation apart.")
        own = zip(instance.cosite, demands, strict=True)
        columns[with_unit("Co-site", scale)] = [scale.digits(c) if w > 1 else "-" for c, w in own]
    shared = {id(own): own for own in instance.allowed.values()}
    numbers = {own: i for i, own in enumerate(dict.fromkeys(shared.values()), 1)}
    number = {key: f"list {numbers[own]}" for key, own in shared.items()}
    one_band = len(numbers) == 1 and len(instance.allowed) == count
    if one_band:
        text = stretches(scale, instance.allowed[0])
        said.append(f"{with_unit('The allowed channels', scale)} are {text}.")
    elif numbers:
        said.append("A cell with a list of allowed channels may use no other.")
        columns["Allowed"] = [number.get(id(instance.allowed.get(v)), "any") for v in range(count)]
    else:
        said.append("No band was given.")
    if instance.anchored and len(instance.allowed) < count:
        said.append("No channel may be below 0.")
    if instance.presets:
        said.append("A cell must keep its preset channels.")
    for title, lists in (("Preset", instance.presets), ("On air", instance.old_plan)):
        if lists:
            texts = [channel_list(scale, lists.get(v, ())) or "-" for v in range(count)]
            columns[with_unit(title, scale)] = texts
    if instance.priorities and instance.goal.partial:
        columns["Priority"] = [str(instance.priorities.get(v, 1)) for v in range(count)]
    yield Paragraph(" ".join(said))
    if columns.keys() - ({"Demand"} if planned else set()):
        yield from cut_table(
            ["Cell", *columns], zip(instance.cells, *columns.values(), strict=True)
        )
    if numbers and not one_band:
        rows = ([f"list {i}", stretches(scale, own)] for own, i in numbers.items())
        yield from cut_table(["Allowed", with_unit("Channels", scale)], rows, words=(1,))


def stretches(scale: Scale, channels: Sequence[int]) -> str:
    """Increasing channels, with each run of equal steps given by its ends."""
    if not channels:
        return "none"
    step = min((b - a for a, b in pairwise(channels)), default=1)
    breaks = [i for i in range(1, len(channels)) if channels[i] - channels[i - 1] > step]
    parts, ranges = [], False
    for start, end in pairwise([0, *breaks, len(channels)]):
        run = channels[start:end]
        if len(run) > 3 and scale.names.keys().isdisjoint(run):
            parts.append(f"{scale.digits(run[0])} to {scale.digits(run[-1])}")
            ranges = True
        else:
            parts += [channel_list(scale, [a]) for a in run]
    steps = f", in steps of {scale.digits(step)}" * (ranges and bool(scale.unit or step > 1))
    return listed(parts, _MOST_STRETCHES) + steps


def _separations(instance: Instance) -> Iterator[Block]:
    scale, count, pairs = instance.scale, len(instance.cells), dict(instance.separations)
    if not pairs:
        yield Paragraph("No separation between cells was given.")
        return
    tally, rest = Counter(pairs.values()), "Any other two cells may share a channel."
    if len(pairs) == count * (count - 1) // 2:
        ((usual, _),) = tally.most_common(1)
        pairs = {pair: c for pair, c in pairs.items() if c != usual}
        rest = f"Channels of any {'other ' * bool(pairs)}two cells must be at least "
        rest += f"{scale.amount(usual)} apart."
    if not pairs:
        yield Paragraph(rest)
        return
    heading = with_unit("Separation", scale)
    text = f"The channels of {counted(len(pairs), 'pair')} of cells must be at least "
    if len(pairs) > MOST_PAIRS:
        yield Paragraph(f"{text}a given separation apart. They are too many to list. {rest}")
        tally = Counter(pairs.values())
        rows = ([scale.digits(c), f"{tally[c]:,}"] for c in sorted(tally))
        yield from cut_table([heading, "Pairs"], rows)
        return
    yield Paragraph(f"{text}the separation below apart. Each pair is listed once. {rest}")
    others: dict[tuple[int, int], list[str]] = {}
    for (u, v), separation in sorted(pairs.items()):
        others.setdefault((u, -separation), []).append(instance.cells[v])
    comma = joiner(instance.cells)
    listing = (
        [instance.cells[u], scale.digits(-c), comma.join(names[i : i + _NAMES_PER_ROW])]
        for (u, c), names in sorted(others.items())
        for i in range(0, len(names), _NAMES_PER_ROW)
    )
    yield Table(["Cell", heading, "From each of"], list(listing), words=(2,))


def _intermodulation(instance: Instance) -> Iterator[Block]:
    groups = instance.intermodulation
    if not groups:
        yield Paragraph("No rule on intermodulation was given, so it was not checked.")
        return
    large = any(sum(instance.demands[v] for v in group.cells) > MOST_MIXED for group in groups)
    yield Paragraph(
        "Transmitters on channels a, b and c mix, and send out products on other frequencies. "
        "Within each group below, each product named must keep its spacing from every other "
        "transmitter of the group."
        + f" The chart leaves out the products of over {MOST_MIXED} transmitters."
        * large
    )
    rows = (
        [
            str(number),
            listed(group.products),
            instance.scale.digits(group.spacing),
            "all"
            if len(group.cells) == len(instance.cells)
            else listed((instance.cells[v] for v in group.cells), _MOST_NAMED),
        ]
        for number, group in enumerate(groups, 1)
    )
    header = ["Group", "Products", with_unit("Spacing", instance.scale), "Cells"]
    yield from cut_table(header, rows, words=(3,))


def _caption(instance: Instance, with_bottleneck: bool) -> str:
    view = view_of(instance)
    text = {
        "hexagons": "The cells and their demands.",
        "sites": "The sites, shaded by demand.",
        "graph": "The cells, shaded by demand; their positions are not known.",
        "matrix": "The separation matrix, with neighbours kept together and demand on the left.",
    }[view]
    pairs = len(instance.separations) + len(instance.distances)
    if view in ("sites", "graph") and 0 < pairs <= MOST_LINES:
        text += " A heavier line is a larger separation." * bool(instance.separations)
        text += " A dashed line is an exact distance." * bool(instance.distances)
    return text + " The proof works on the outlined cells, the bottleneck." * with_bottleneck
