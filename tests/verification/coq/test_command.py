"""`check --verified`, as a user meets it."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import capverify
from capverify.checker import proofs, verify
from capverify.verification import api
from capverify.verification.coq import agreement
from tests.checker.forging import pack, unpack

SAMPLES = Path(__file__).parents[2] / "checker" / "samples"
PRICES = SAMPLES / "v1-prices.capcert"


@pytest.mark.usefixtures("verified_checker")
class TestWithCoq:
    @pytest.mark.parametrize("name", ["v1-prices", "v2-megahertz", "v2-windows"])
    def test_both_accept(self, name, cli):
        path = SAMPLES / f"{name}.capcert"
        run = cli("check", path, "--verified", "--json")
        assert run.code == 0
        assert run.json == cli("check", path, "--json").json | {"verified": True, "uncovered": None}
        assert "\n  verified" in cli("check", path, "--verified").out
        assert capverify.check(path.read_bytes(), verified=True).verified

    def test_names_that_need_escapes(self):
        content, _ = unpack(PRICES.read_bytes())
        cells = content["instance"]["cells"]
        names = {cell["name"]: f'{cell["name"]}é"\\\n,]}}📡' for cell in cells}
        for cell in cells:
            cell["name"] = names[cell["name"]]
        content["plan"] = {names[name]: own for name, own in reversed(content["plan"].items())}
        assert capverify.check(pack(content), verified=True).verified

    def test_a_kind_that_only_python_knows(self, cli, monkeypatch, tmp_path):
        monkeypatch.setitem(proofs._KEYS, "guess", ("", ""))
        monkeypatch.setitem(proofs._PRICED, "guess", lambda part, proof: 3)
        content, _ = unpack((SAMPLES / "v2-stable.capcert").read_bytes())
        content["proof"] = {"kind": "guess", "cells": [0], "unit": 1, "offset": 0}
        (path := tmp_path / "new.capcert").write_bytes(pack(content))
        run = cli("check", path, "--verified", "--json")
        assert run.code == 3
        assert [run.json[key] for key in ("accepted", "verified", "uncovered")] == [
            True,
            False,
            "guess",
        ]
        assert (
            'not verified: the checker proved in Coq does not cover proofs of the kind "guess"'
            in cli("check", path, "--verified").out
        )

    def test_a_fault_in_the_python_checker_is_caught(self, cli, monkeypatch, tmp_path):
        monkeypatch.setitem(proofs._PRICED, "prices", lambda part, proof: 275 // proof["unit"])
        content, _ = unpack(PRICES.read_bytes())
        content["proof"]["prices"][0] += 1
        (path := tmp_path / "forged.capcert").write_bytes(pack(content))
        assert cli("check", path).code == 0
        run = cli("check", path, "--verified", "--json")
        assert (run.code, run.json["accepted"], run.json["verified"]) == (1, False, False)
        assert "disagree" in run.json["reason"]

    @pytest.mark.parametrize(
        "wrong", [{"status": "feasible"}, {"lower_bound": 274}, {"value": 276}]
    )
    def test_accepting_is_not_enough(self, wrong, monkeypatch):
        monkeypatch.setattr(api, "verify", lambda file: replace(verify(file), **wrong))
        verdict = capverify.check(PRICES, verified=True)
        assert not verdict.accepted
        assert "finds status optimal, lower bound 275, value 275" in verdict.reason


def test_a_checker_that_dies_verifies_nothing(cli, monkeypatch, tmp_path):
    (program := tmp_path / "checker").write_text("#!/bin/sh\nexit 9\n")
    program.chmod(0o755)
    monkeypatch.setattr(agreement, "executable", lambda: program)
    run = cli("check", PRICES, "--verified", "--json")
    assert (run.code, run.json["verified"]) == (3, False)
    assert "did not finish: it ended with code 9" in run.json["reason"]


def test_a_rejection_stands(cli):
    run = cli("check", PRICES, "--verified", "--objective", "highest", "--json")
    assert (run.code, run.json["accepted"], run.json["verified"]) == (1, False, False)


def test_without_coq_the_message_says_what_to_install(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    run = cli("check", PRICES, "--verified")
    assert run.code == 2
    assert "apt-get install coq libzarith-ocaml-dev" in run.err
    assert cli("check", PRICES).code == 0


def test_a_plain_check_loads_none_of_this():
    code = "import sys, capverify; capverify.check(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, PRICES], text=True)
    assert "capverify.verification.api" in loaded
    assert "verification.coq" not in loaded
