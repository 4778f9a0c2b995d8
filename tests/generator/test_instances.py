import math
from itertools import combinations

import pytest

import capverify
from capverify import InputError, generate
from capverify.model.hexagonal import centre


def by_all_pairs(points, rules):
    distances = {
        (u, v): math.dist(points[u], points[v]) for u, v in combinations(range(len(points)), 2)
    }
    needed = {p: [c for reach, c in rules if d < reach - 1e-9] for p, d in distances.items()}
    return {pair: max(separations) for pair, separations in needed.items() if separations}


def test_transmitters_and_reuse_distances_give_an_instance_that_solve_takes(cli, tmp_path):
    options = ["--reuse", "500:2", "--reuse", "1200:1", "--demand", "1-3", "--cosite", "3"]
    run = cli("generate", "--seed", 3, *options, "-o", tmp_path / "net", "--json")
    assert run.code == 0
    instance = capverify.read(tmp_path / "net1.toml")
    assert instance.separations == by_all_pairs(instance.positions, [(500, 2), (1200, 1)])
    assert (set(instance.demands), set(instance.cosite)) == ({1, 2, 3}, {3})
    assert run.json["networks"][0]["pairs"] == len(instance.separations)
    assert cli("generate", tmp_path / "net1.trn", *options, "-o", tmp_path / "b.json").code == 0
    assert capverify.read(tmp_path / "b.json") == instance
    assert capverify.solve(instance, jobs=1, time_limit=600).status == "optimal"


@pytest.mark.parametrize(
    ("size", "cells", "borders"),
    [(1, 1, 0), (7, 7, 12), (19, 19, 42), (37, 37, 90), ((1, 5), 5, 4), ((4, 6), 24, 53)],
)
def test_hexagonal_shapes(size, cells, borders):
    instance = generate(hexagonal=size).instance
    assert (len(set(instance.positions)), len(instance.separations)) == (cells, borders)


def test_clusters_have_any_number_of_cells():
    for count in [*range(1, 40), 5000]:
        assert len(generate(hexagonal=count).instance.cells) == count


def test_hexagonal_reuse_is_exact_and_survives_the_file(cli, tmp_path):
    rules = ["--reuse", "sqrt(3):2", "--reuse", "sqrt(12):1"]
    assert cli("generate", "--hexagonal", "5x6", *rules, "-o", tmp_path / "h").code == 0
    instance = capverify.read(tmp_path / "h.toml")
    points = [centre(*position) for position in instance.positions]
    assert instance.separations == by_all_pairs(points, [(3**0.5, 2), (12**0.5, 1)])


def test_transmitters_alone_are_no_instance():
    with pytest.raises(InputError, match="reuse distances"):
        _ = generate().instance


def test_the_plot_shows_density_cells_transmitters_and_receivers():
    result = generate(region=(100, 50), towns=[(20, 40, 30, 30)])
    network, axes = result.networks[0], result.figure().axes[0]
    assert [len(line.get_xdata()) for line in axes.lines] == [
        len(network.transmitters),
        len(network.receivers),
    ]
    assert len(axes.collections[0].get_segments()) > len(network.receivers)
    image = axes.images[0].get_array()
    row, column = divmod(image.argmax(), image.shape[1])
    assert (column / image.shape[1], row / image.shape[0]) == pytest.approx((0.2, 0.8), abs=0.01)


@pytest.mark.parametrize(
    ("options", "name", "start"),
    [
        (["--placements", 3], "p.png", b"\x89PNG"),
        (["--town", "none", "--background", 0], "p.svg", b"<?xml"),
        (["--hexagonal", 19], "p.pdf", b"%PDF"),
    ],
)
def test_plot_files(cli, tmp_path, options, name, start):
    assert cli("generate", *options, "--plot", tmp_path / name).code == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--reuse", "5"], "DISTANCE:SEPARATION"),
        (["--reuse", "far:1"], "like 3, 2.5 or sqrt(12)"),
        (["--town", "a,b"], "must be numbers"),
        (["--region", "5by5"], "like 100x80"),
        (["-o", "net.toml"], "needs reuse distances"),
        (["-o", "net", "--plot", "p.gif"], "must end in one of"),
        (["-o", "no/net"], "does not exist"),
        (["-o", "./"], "is a folder"),
        (["a.col"], "reads .prm, .trn, .rec files only"),
        (["a.trn", "--background", "0.1"], "takes no background"),
        (["a.prm"], "cannot be read"),
    ],
)
def test_bad_usage_writes_nothing(cli, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    run = cli("generate", *options)
    assert run.code == 2
    assert message in run.err
    assert not list(tmp_path.iterdir())
