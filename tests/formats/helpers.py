import warnings
from decimal import Decimal
from itertools import combinations

import pytest
from hypothesis import strategies as st

from capverify import InputError, Instance, read, read_plan
from capverify.errors import Notice

NAMES = ("Harbour", "Mill", "Ridge", "Quay")
DEMANDS = (3, 1, 2, 4)
MATRIX = ((5, 2, 0, 1), (2, 6, 3, 0), (0, 3, 7, 2), (1, 0, 2, 8))


def network(names=NAMES, demands=DEMANDS, matrix=MATRIX, **options):
    size = len(names)
    return Instance.build(
        dict(zip(names, demands, strict=True)),
        {(names[i], names[j]): matrix[i][j] for i in range(size) for j in range(i)},
        cosite={names[i]: matrix[i][i] for i in range(size)},
        **options,
    )


def saved(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def with_notices(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", Notice)
        result = function(*arguments, **options)
    return result, [str(notice.message) for notice in caught]


def quietly(function, *arguments, **options):
    return with_notices(function, *arguments, **options)[0]


def refusal(path, instance=None, **reading):
    """The message that reading an instance, or a plan for `instance`, is refused with."""
    with pytest.raises(InputError) as caught:
        read(path, **reading) if instance is None else read_plan(path, instance)
    message = str(caught.value)
    assert message.startswith(str(path))
    return message.removeprefix(str(path))


AWKWARD = (
    *("=SUM(A1)", "+1", "-2", "@x", "'quoted", "'=1", "a,b", "a;b", 'say "hi"', "two\nlines"),
    *("demand", "cosite", "objective", "Total", "cell", "from", "to", "x", "y", "channel", "plan"),
    *("# note", "//", "007", "7", "1.5", "1,5", "Ünïcödé 東京", "A", "a", "tab\there", "-", "none"),
    *("Band", "unit", "all pairs", "Blocked: 2", "Guard band", "5 MHz", "2a-b", "channels", "all"),
    *("Total TRX", "RSSI", "priority", "step", "any", "TRX"),
)
names = st.sampled_from(AWKWARD) | st.text(
    st.characters(categories=("L", "N", "P", "S")), min_size=1, max_size=6
)


@st.composite
def instances(draw):
    """Small instances that use every feature of the model."""
    cells = draw(st.lists(names, min_size=1, max_size=5, unique=True))
    demands = {cell: draw(st.sampled_from((0, 1, 1, 2, 1200))) for cell in cells}
    pairs = [(a, b) for i, a in enumerate(cells) for b in cells[:i]]
    channels = st.lists(st.integers(0, 12) | st.integers(0, 10**12), max_size=8, unique=True)
    geometry = draw(st.sampled_from((None, "plane", "hexagonal", "geographic")))
    coordinate = st.integers(-80, 80)
    if geometry != "hexagonal":
        coordinate |= st.floats(-80, 80) | st.just(1.125)
    return Instance.build(
        demands,
        {pair: draw(st.sampled_from((0, 0, 1, 2, 25_000))) for pair in pairs},
        cosite={cell: draw(st.integers(1, 3)) for cell in cells},
        positions=geometry and {cell: (draw(coordinate), draw(coordinate)) for cell in cells},
        geometry=geometry or "plane",
        allowed={cell: draw(channels) for cell in cells if draw(st.booleans())},
        presets={
            cell: own
            for cell in cells
            if draw(st.booleans()) and (own := draw(channels)[: demands[cell]])
        },
        distances={
            (a, b): draw(st.integers(0, 238))
            for a, b in pairs
            if demands[a] == demands[b] == 1 and draw(st.booleans())
        },
        objective=draw(st.sampled_from(("span", "highest"))),
    )


@st.composite
def tuned_instances(draw):
    """Small instances with a unit or named channels, priorities and intermodulation."""
    cells = draw(st.lists(names, min_size=1, max_size=4, unique=True))
    unit = draw(st.sampled_from((None, "Hz", "kHz", "MHz", "GHz")))
    step = draw(st.sampled_from((1, Decimal("0.025"), Decimal("0.00001")))) if unit else 1
    channel = st.integers(0, 6).map(lambda k: 470 + k * step)
    gap = st.integers(1, 45).map(lambda k: k * step)
    labels = st.sampled_from(("R1", "R2", "Race 3", "=x", "7", "band", "a,b"))
    demands = {cell: draw(st.integers(0, 2)) for cell in cells}
    some = st.lists(st.sampled_from(cells), min_size=1, unique=True)
    products = st.sampled_from((["2a-b"], ["a+b-c"], ["2a-b", "a+b-c"]))
    group = st.fixed_dictionaries({"products": products, "spacing": gap}, optional={"cells": some})
    return Instance.build(
        demands,
        {(a, b): draw(gap) for a, b in combinations(cells, 2) if draw(st.booleans())},
        cosite={cell: draw(gap) for cell in cells if demands[cell] > 1},
        unit=unit,
        channels=draw(st.dictionaries(labels, channel, max_size=3)),
        allowed={cell: draw(st.lists(channel, max_size=7)) for cell in draw(some)},
        presets={cell: [draw(channel)] for cell in draw(some) if demands[cell]},
        priorities={cell: draw(st.integers(0, 3)) for cell in draw(some)},
        intermodulation=draw(st.lists(group, max_size=2)),
        objective=draw(st.sampled_from(("span", "dropped", "distinct"))),
    )
