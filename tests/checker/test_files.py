"""Saved, damaged and oversized certificates."""

import io
import os
import random
import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import capverify
from capverify import InputError, Instance
from capverify.formats.certificate import read_certificate
from tests.checker.forging import accepted, document_for, pack, unpack
from tests.exhaustive import least
from tests.oracle import optimum

ROOT = Path(__file__).parents[2]
SAMPLES = sorted((Path(__file__).parent / "samples").glob("*.capcert"))
PRICES = Path(__file__).parent / "samples" / "v1-prices.capcert"
PAIR = Instance.build({"a": 1, "b": 1}, {("a", "b"): 3})
REFUTATION = {"kind": "refutation", "cells": [0, 1], "unit": 1, "offset": 0, "bound": 2}


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_saved_certificates_still_check(path):
    verdict, instance = capverify.check(path), read_certificate(path).instance
    best = optimum(instance) if path.stem.startswith("v1") else least(instance)
    assert verdict.accepted
    assert verdict.lower_bound == (best and instance.shown(best))
    assert verdict.status == ("infeasible" if best is None else "optimal")


def test_the_checker_runs_without_site_packages():
    for path, code in ((PRICES, 0), (PRICES.with_name("v1-mirror.capcert"), 0), (__file__, 2)):
        command = [sys.executable, "-S", "-E", "-m", "capverify.checker", path]
        run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
        assert run.returncode == code
        assert ("accepted: optimal" in run.stdout) == (code == 0)
        assert "Traceback" not in run.stderr


def test_the_checker_imports_only_the_standard_library():
    imported = {
        name
        for path in (ROOT / "capverify" / "checker").glob("*.py")
        for name in re.findall(r"^\s*(?:from|import) ([\w.]+)", path.read_text(), re.MULTILINE)
    }
    outside = {name.split(".")[0] for name in imported if not name.startswith("capverify.checker")}
    assert "zipfile" in outside
    assert outside <= sys.stdlib_module_names


def test_check_compares_with_an_instance():
    instance = read_certificate(PRICES).instance
    shuffled = instance.restricted(range(len(instance.cells))[::-1])
    assert capverify.check(PRICES, shuffled).accepted
    for other in (
        replace(instance, demands=(9, *instance.demands[1:])),
        replace(instance, cosite=(9, *instance.cosite[1:])),
        replace(instance, separations={}),
        replace(instance, allowed={0: (1, 2)}),
        replace(instance, presets={0: (1,)}),
        replace(instance, objective="highest"),
    ):
        assert not capverify.check(PRICES, other).accepted


def test_exit_codes(cli, tmp_path):
    assert cli("check", PRICES, "--json").json["accepted"] is True
    assert cli("check", PRICES, "--instance", "philadelphia-p1").code == 1
    assert cli("check", tmp_path / "missing.capcert").code == 2
    assert cli("check", tmp_path).code == 2


def test_damage_never_changes_the_verdict_or_crashes():
    rng = random.Random(0)
    for path in SAMPLES:
        data, verdict = path.read_bytes(), capverify.check(path)
        for length in range(0, len(data), 61):
            assert not accepted(data[:length])
        for _ in range(60):
            damaged = bytearray(data)
            damaged[rng.randrange(len(data))] = rng.randrange(256)
            assert not accepted(bytes(damaged)) or capverify.check(bytes(damaged)) == verdict


def places_in(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node[:2]):
        yield node, key
        if isinstance(child, dict | list):
            yield from places_in(child)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_a_value_of_the_wrong_type_anywhere_never_crashes(path):
    document, lrat = unpack(path.read_bytes())
    status = capverify.check(path).status
    for node, key in list(places_in(document)):
        original = node[key]
        for node[key] in (None, True, "x", 1.5, -1, 10**29, [], [[]], {}):
            forged = pack(document, lrat)
            assert not accepted(forged) or capverify.check(forged).status == status
        node[key] = original


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "line 1 column 2"),
        ("[" * 100_000, "nested too deeply"),
        ('{"a": 1, "a": 2}', "given twice"),
        ("[]", '"format" is not'),
        ('{"format": "capverify-certificate", "version": 3}', "newer capverify"),
        ('{"format": "capverify-certificate", "version": 1}', '"producer" is missing'),
        ("[" + "{}," * 300_000 + "{}]", "too large"),
        (b"\xff\xff\xff", "certificate.json"),
    ],
    ids=range(8),
)
def test_malformed_documents(text, message):
    with pytest.raises(InputError, match=message):
        capverify.check(pack(text))


def test_a_message_names_the_place():
    document = document_for(PAIR, None, 0)
    document["instance"]["cells"][1]["demand"] = "two"
    with pytest.raises(InputError, match=r"instance\.cells\[1\]\.demand: expected a whole number"):
        capverify.check(pack(document))


def huge_band(document):
    document["instance"]["bands"] = [[[0, 10**12]]]


def huge_bound(document):
    document["proof"]["bound"] = 10**20


def huge_demand(document):
    document["instance"]["cells"][0]["demand"] = 10**15


def many_states(document):
    prices = {"cap": 3, "cosite": [1, 1], "scale": 1, "prices": [1, 1], "search": None}
    prices["potentials"] = [0] * 500_001
    document["proof"] = {"kind": "prices", "cells": [0, 1], "unit": 1, "offset": 0} | prices


def wide_window(document):
    cells = [{"name": str(v), "demand": 1, "cosite": 1, "band": min(v, 1)} for v in range(1000)]
    document["instance"] |= {"cells": cells, "bands": [[[0, 10**4]], [[10**4, 10**4]]]}
    document["proof"] |= {"cells": list(range(1000)), "bound": 10**4}


def idle_bands(document):
    document["instance"]["bands"] = [[]] * 3


def long_name(document):
    document["instance"]["cells"][0]["name"] = "a" * 201


def vast_search(document):
    cells = [{"name": str(v), "demand": 10**30, "cosite": 1} for v in range(150)]
    pairs = [[u, v, 1] for v in range(150) for u in range(v)]
    document["instance"] |= {"cells": cells, "separations": pairs}
    prices = {"cap": 1, "cosite": [1] * 150, "scale": 1, "prices": [0] * 150, "search": 0}
    document["proof"] = {"kind": "prices", "cells": list(range(150)), "unit": 1, "offset": 0}
    document["proof"] |= prices | {"potentials": [0, 0]}


@pytest.mark.parametrize(
    "inflate",
    [
        huge_band,
        huge_bound,
        huge_demand,
        many_states,
        wide_window,
        idle_bands,
        long_name,
        vast_search,
    ],
)
def test_oversized_content_is_refused_before_it_is_built(inflate):
    document = document_for(PAIR, dict(REFUTATION), 3)
    inflate(document)
    with pytest.raises(InputError, match="too large"):
        capverify.check(pack(document, b""))


@pytest.mark.parametrize(
    ("cell", "separation", "channel"),
    [({"cosite": 2**61}, 3, 3), ({"preset": [2**61]}, 3, 3), ({}, 2**61, 3), ({}, 3, 2**61)],
)
def test_numbers_whose_hashes_could_collide_are_refused(cell, separation, channel):
    document = document_for(PAIR, None, 0, {"a": [0], "b": [channel]}, "feasible", channel)
    document["instance"]["cells"][0] |= cell
    document["instance"]["separations"][0][2] = separation
    with pytest.raises(InputError, match="must be at most"):
        capverify.check(pack(document))


@pytest.mark.parametrize("counts", [None, b"PK\5\6"])
def test_a_long_list_of_members_is_refused(counts):
    buffer = io.BytesIO(PRICES.read_bytes())
    with zipfile.ZipFile(buffer, "a") as archive:
        for i in range(20):
            archive.writestr(str(i) * 30_000 + "x" * (i < 10) * 30_000, "")
    data = bytearray(buffer.getvalue())
    data[-14:-10] = counts or data[-14:-10]
    with pytest.raises(InputError, match="list of members"):
        capverify.check(bytes(data))


def test_an_empty_preset_list_is_never_written_or_read():
    document = document_for(replace(PAIR, presets={0: ()}), None, 0)
    assert accepted(pack(document))
    document["instance"]["cells"][0]["preset"] = []
    assert not accepted(pack(document))


def test_a_largest_span_does_not_excuse_another_objective():
    document = document_for(PAIR, None, 0, {"a": [-7], "b": [-4]}, "feasible", 3) | {"max_span": 9}
    highest = replace(PAIR, objective="highest")
    assert "objective" in capverify.check(pack(document), highest).reason
    assert capverify.check(pack(document), highest, objective="span").accepted


def test_a_plan_past_the_largest_span_is_not_called_missing():
    document = document_for(PAIR, None, 0, {"a": [0], "b": [9]}, span=9) | {"max_span": 5}
    assert "no plan within span 5" in capverify.check(pack(document)).summary()


def test_a_rejection_prints_in_any_encoding(tmp_path):
    document = document_for(Instance.build({"Łódź": 1}), None, 0, {"Łódź": []})
    (path := tmp_path / "short.capcert").write_bytes(pack(document))
    command, environment = (
        [sys.executable, "-m", "capverify.checker", path],
        {"PYTHONIOENCODING": "ascii"},
    )
    run = subprocess.run(
        command, cwd=ROOT, env=os.environ | environment, capture_output=True, check=False
    )
    assert (run.returncode, run.stderr) == (1, b"")
    assert run.stdout.startswith(b"rejected")


def test_a_proof_that_unpacks_too_far_is_refused():
    with pytest.raises(InputError, match="once unpacked"):
        capverify.check(pack(document_for(PAIR, REFUTATION, 3), b"1 d 0\n" * 2_000_000))


def test_only_deflate_is_unpacked():
    with pytest.raises(InputError, match="stored or deflated"):
        capverify.check(pack(document_for(PAIR, None, 0), compression=zipfile.ZIP_BZIP2))


def test_other_members_are_never_written_and_never_counted_twice(tmp_path, monkeypatch):
    (tmp_path / "inner").mkdir()
    monkeypatch.chdir(tmp_path / "inner")
    buffer = io.BytesIO(PRICES.read_bytes())
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.writestr("../escaped", "x")
    assert accepted(buffer.getvalue())
    assert [path.name for path in tmp_path.rglob("*")] == ["inner"]
    with zipfile.ZipFile(buffer, "a") as archive, pytest.warns(UserWarning, match="Duplicate"):
        archive.writestr("certificate.json", "{}")
    with pytest.raises(InputError, match="two files of one name"):
        capverify.check(buffer.getvalue())
