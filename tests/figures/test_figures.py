import random

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import capverify
from capverify import InputError, Instance
from capverify.figures import plan as plan_figure
from capverify.figures import style
from capverify.figures.network import network_drawing, view_of
from capverify.figures.plan import plan_drawings
from tests.reports.certificates import clique, clique_plan, optimal, packed


def chain(count, **options):
    names = [f"c{i}" for i in range(count)]
    pairs = {(names[i], names[i + 1]): 1 + i % 3 for i in range(count - 1)}
    return Instance.build({name: i % 4 for i, name in enumerate(names)}, pairs, **options)


def placed(points, geometry):
    positions = {f"c{i}": point for i, point in enumerate(points)}
    return chain(len(points), positions=positions, geometry=geometry)


@pytest.mark.parametrize(
    ("instance", "view"),
    [
        (chain(1), "graph"),
        (chain(30), "graph"),
        (chain(31), "matrix"),
        (chain(600), "matrix"),
        (placed([(0, 0), (1, 0), (0, 1)], "hexagonal"), "hexagons"),
        (placed([(0, 0), (10**9, 0)], "hexagonal"), "sites"),
        (placed([(5, 5), (5, 5)], "plane"), "sites"),
        (placed([(179.9, -17), (-179.9, -17.1), (179.8, -17)], "geographic"), "sites"),
    ],
)
def test_every_cell_is_inside_the_picture(instance, view):
    assert view_of(instance) == view
    drawing = network_drawing(instance, [0])
    width, height = drawing.figure.get_size_inches() * 72
    boxes, tips = zip(*drawing.boxes(), strict=True)
    assert all(0 <= x < x + w <= width and 0 <= y < y + h <= height for x, y, w, h in boxes)
    assert sorted(tip.split()[1] for tip in tips) == sorted(f"{c}:" for c in instance.cells)
    assert [tip for tip in tips if "bottleneck" in tip] == ["Cell c0: demand 0, bottleneck"]
    assert style.picture_bytes(drawing.figure, "svg").count(b"<svg") == 1


@pytest.mark.parametrize(
    ("cells", "demand", "width"), [(21, 92, 1714), (1000, 3, 90), (2, 2, 10**17)]
)
def test_large_plans_keep_every_channel_and_legible_rows(cells, demand, width):
    rng = random.Random(1)
    instance = Instance.build(dict.fromkeys(map(str, range(cells)), demand))
    channels = [sorted(rng.sample(range(-5, width), demand)) for _ in range(cells)]
    sheets = plan_drawings(instance, channels, {0})
    tips = [tip for sheet in sheets for _, tip in sheet.boxes()]
    assert sorted(tips) == sorted(
        f"Cell {v}, channel {a}" for v, own in enumerate(channels) for a in own
    )
    assert all(sheet.figure.get_figheight() < 9.5 for sheet in sheets)
    labels = [text for sheet in sheets for axes in sheet.figure.axes for text in axes.texts]
    assert {text.get_text() for text in labels} == set(instance.cells)
    assert min(text.get_fontsize() for text in labels) >= 5


def test_a_chart_of_too_many_cells_keeps_the_bottleneck(monkeypatch):
    monkeypatch.setattr(plan_figure, "MOST_CELLS", 3)
    assert plan_figure.charted_cells([[1], [], [2], [3], [4]], {4}) == [0, 2, 4]


def test_figures_from_python(tmp_path):
    (tmp_path / "net.capcert").write_bytes(optimal(["$a$", "B"]))
    before = dict(matplotlib.rcParams)
    for source, kind in [("hex-cluster", "network"), (tmp_path / "net.capcert", "plan")]:
        figure = capverify.figure(source, kind)
        assert isinstance(figure, Figure)
        assert figure._repr_png_().startswith(b"\x89PNG")
    assert [text.get_text() for text in figure.axes[0].texts] == ["$a$", "B"]
    assert dict(matplotlib.rcParams) == before


def test_figures_that_cannot_be_drawn():
    net = clique({"A": 2})
    for source, kind, message in [
        (net, "plan", "no plan to draw"),
        (net, "map", "no figure 'map'"),
        (packed(net, None, None, "unknown", None, 0), "plan", "no channels"),
        (packed(net, clique_plan(net, 1), None, "optimal", 1, 1), "network", "rejected"),
    ]:
        with pytest.raises(InputError, match=message):
            capverify.figure(source, kind)


def test_a_deuteranope_tells_the_bottleneck_from_the_rest():
    """By the simulation of Viénot, Brettel and Mollon (1999), in linear RGB."""
    eye = np.array([[0.293, 0.707, 0], [0.293, 0.707, 0], [-0.022, 0.022, 1]])

    def apart(*colours):
        first, second = (eye @ np.array(matplotlib.colors.to_rgb(c)) ** 2.2 for c in colours)
        return np.linalg.norm(first - second)

    assert apart(style.BLUE, style.VERMILION) > 0.4 > 0.15 > apart("#d62728", "#2ca02c")
