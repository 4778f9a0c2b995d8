import random
from dataclasses import replace
from itertools import combinations, permutations

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, BboxTransformTo

import capverify
from capverify import InputError, Instance
from capverify.figures import rows, style
from capverify.figures.drawing import short_names
from capverify.figures.network import network_drawing, view_of
from capverify.figures.plan import band_drawing, plan_drawings
from capverify.figures.rows import PlanView
from capverify.model.fields import Intermodulation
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
    sheets = plan_drawings(PlanView(instance, channels, {0}))
    tips = [tip for sheet in sheets for _, tip in sheet.boxes()]
    assert sorted(tips) == sorted(
        f"Cell {v}, channel {a}" for v, own in enumerate(channels) for a in own
    )
    assert all(sheet.figure.get_figheight() < 9.5 for sheet in sheets)
    labels = [text for sheet in sheets for axes in sheet.figure.axes for text in axes.texts]
    assert {text.get_text() for text in labels} == set(instance.cells)
    assert min(text.get_fontsize() for text in labels) >= 5


def test_a_chart_of_too_many_cells_keeps_the_bottleneck(monkeypatch):
    monkeypatch.setattr(rows, "MOST_CELLS", 3)
    instance = Instance.build({"a": 1, "b": 0, "c": 1, "d": 1, "e": 1})
    assert PlanView(instance, [[1], [], [2], [3], [4]], {4}).charted() == [0, 2, 4]


@pytest.mark.parametrize("count", [3, 6, 8, 9, 30])
@pytest.mark.parametrize("form", ["{}", "Northern Industrial Estate, mast {} sector B"])
def test_no_label_of_a_ring_covers_another(count, form):
    names = [form.format(i) for i in range(count)]
    figure = network_drawing(clique(dict.fromkeys(names, 1), 0.35, unit="MHz")).figure
    renderer, outlines = FigureCanvasAgg(figure).get_renderer(), []
    for text in figure.axes[0].texts:
        turn = Affine2D().rotate_deg_around(
            *text.get_transform().transform(text.get_position()), text.get_rotation()
        )
        text.set_rotation(0)
        box = Path.unit_rectangle().transformed(BboxTransformTo(text.get_window_extent(renderer)))
        outlines.append(box.transformed(turn))
    assert not any(a.intersects_path(b) for a, b in combinations(outlines, 2))
    shown = [text.get_text() for text in figure.axes[0].texts]
    assert len(set(shown) - {"0.35"}) == count
    assert ("0.35" in shown) == (count <= 6)


def test_long_names_stay_apart_when_shortened():
    names = ["Harbour", *(f"Northern Industrial Estate, mast {i} sector B" for i in (7, 17, 21))]
    assert short_names(names)[:3] == ["Harbour", "…mast 7 sector…", "…mast 17 sector…"]
    assert short_names(names, 7) == ["Harbour", "…7…", "…17…", "…21…"]


def test_the_band_shows_holes_blocks_presets_moves_and_products():
    band = [10, 11, 12, 13, 20, 21, 22, 23]
    instance = Instance.build(
        {"a": 1, "b": 1, "c": 1},
        allowed={"a": band, "b": band[2:], "c": band},
        presets={"a": [10]},
        intermodulation=[{"products": ["2a-b"], "spacing": 1}],
    )
    instance = replace(instance, objective="changes", old_plan={1: (20,)})
    figure = band_drawing(PlanView(instance, [[10], [13], []], faults={1: {13}})).figure
    (axes,), painted = figure.axes, {}
    for patch in axes.patches:
        corners = patch.get_path().vertices.reshape(-1, 5, 2)[:, :4]
        kind = "hole" if patch.get_hatch() else matplotlib.colors.to_hex(patch.get_facecolor())
        painted[kind] = (corners.mean(axis=1) + np.array([10, 0])).round(3).tolist()
    assert painted["hole"] == [[16.5, 1.5]]
    assert painted["#c8c8c8"] == [[10.5, 1]]  # blocked
    assert painted["#ffffff"] == [[20, 1]]  # given up
    assert painted["#555555"] == [[16, 3]]  # 2·13 - 10
    signs = {line.get_marker(): line.get_xydata()[0].tolist() for line in axes.lines}
    assert (signs["D"], signs["X"]) == ([0, 0], [3, 1])
    assert [text.get_text() for text in axes.texts] == ["a", "b", "c", "1 missing", "Products"]
    assert len(figure.legends[0].texts) == 7


def test_products_are_those_of_different_transmitters():
    sent, both = [0, 1, 4, 9], Intermodulation((0, 1), ("2a-b", "a+b-c"), 1)
    expected = {2 * a - b for a, b in permutations(sent, 2)}
    expected |= {a + b - c for a, b, c in permutations(sent, 3)}
    assert rows.products(both, [sent[:3], sent[3:], [50]]) == sorted(expected)


def test_figures_from_python(tmp_path):
    (tmp_path / "net.capcert").write_bytes(optimal(["$a$", "B"]))
    before = dict(matplotlib.rcParams)
    for source, kind in [
        ("hex-cluster", "network"),
        ("crowded-band", "band"),
        (tmp_path / "net.capcert", "plan"),
    ]:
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
