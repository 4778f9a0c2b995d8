import json

import pytest

from capverify import InputError, convert, read, read_plan
from tests.formats.helpers import network, saved, with_notices


@pytest.mark.parametrize("name", ["philadelphia-p8", "duplex-links", "coast-sites"])
def test_a_chain_of_formats_loses_nothing(tmp_path, name):
    source = name
    for suffix in ("xlsx", "json", "csv", "tsv", "toml"):
        assert convert(source, tmp_path / f"net.{suffix}").kind == "instance"
        source = tmp_path / f"net.{suffix}"
    assert read(source) == read(name)
    assert ("reuse" in source.read_text()) == (name != "duplex-links")


@pytest.mark.parametrize("suffix", ["col", "txt"])
@pytest.mark.parametrize(
    ("constraint", "words"),
    [
        ({"allowed": {"Mill": [1]}}, "allowed channels"),
        ({"presets": {"Mill": [1]}}, "presets"),
        ({"distances": {("Mill", "Quay"): 4}}, "exact distances"),
        ({"objective": "highest"}, 'objective "highest"'),
    ],
)
def test_losing_a_constraint_is_refused(tmp_path, suffix, constraint, words):
    with pytest.raises(InputError, match=f"would lose the {words}"):
        convert(network(demands=(1, 1, 1, 1), **constraint), tmp_path / f"net.{suffix}")
    assert not list(tmp_path.iterdir())


def test_losing_names_or_positions_is_reported(tmp_path):
    _, notices = with_notices(convert, "hex-cluster", tmp_path / "net.col")
    assert ["no names" in notices[0], "no positions" in notices[1]] == [True, True]
    assert read(tmp_path / "net.col").separations == read("hex-cluster").separations


def test_plans_are_recognised(tmp_path, cli):
    plan = {"cells": [1, 4], "B": [], "C": [2]}
    source = saved(tmp_path, "plan.json", json.dumps(plan))
    for suffix in ("csv", "xlsx", "toml", "txt", "json"):
        target = tmp_path / f"next.{suffix}"
        run = cli("convert", source, target, "--json")
        assert run.json == {"kind": "plan", "path": str(target), "cells": 3, "channels": 3}
        source = target
    assert read_plan(source) == plan


def test_an_instance_makes_the_source_a_plan_and_spells_its_names(tmp_path, cli):
    source = saved(tmp_path, "plan.txt", "MILL 1 4\n")
    assert cli("convert", source, "-o", tmp_path / "p.json", "--instance", "five-towns").code == 0
    assert json.loads((tmp_path / "p.json").read_text())["Mill"] == [1, 4]


def test_sites_completed_by_options_and_a_second_file(tmp_path, cli):
    sites = saved(tmp_path, "sites.csv", "site;x;y\nA;0;0\nB;1,5;0\nC;4;0\n")
    demands = saved(tmp_path, "demands.csv", "cell,channels\nC,3\nA,1\nB,2\n")
    options = ("--with", demands, "--reuse", "2:2", "--reuse", "3.125:1", "--cosite", 4)
    assert cli("convert", sites, tmp_path / "net.toml", *options).code == 0
    instance = read(tmp_path / "net.toml")
    assert (instance.demands, instance.cosite) == ((1, 2, 3), (4, 4, 4))
    assert instance.separations == {(0, 1): 2, (1, 2): 1}
    demands.write_text("cell,demand\nD,3\n")
    run = cli("convert", sites, tmp_path / "net.toml", *options)
    assert f'{demands}, line 2, column 1: unknown cell "D"' in run.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["net.pdf"], "must end in one of"),
        (["missing/net.csv"], "does not exist"),
        ([], "give one file to write"),
        (["net.csv", "--reuse", "3"], "DISTANCE:SEPARATION"),
        (["net.csv", "--cosite", "3"], "this is not one"),
    ],
)
def test_bad_usage(tmp_path, monkeypatch, cli, arguments, cause):
    monkeypatch.chdir(tmp_path)
    run = cli("convert", "five-towns", *arguments)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err
