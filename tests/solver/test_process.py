"""The command as a process: its output, its limits, and what it leaves behind."""

import json
import os
import pty
import signal
import subprocess
import sys
import time
from importlib import import_module
from itertools import combinations
from pathlib import Path

import pytest

import capverify
from capverify.errors import Notice
from capverify.solver.board import Found, Proof

COMMAND = [sys.executable, "-m", "capverify"]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture
def hard(tmp_path):
    """A dense graph whose colouring no method here can close."""
    edges = [(u, v) for u, v in combinations(range(1, 201), 2) if pow(u * v + u + v, 105, 211) == 1]
    path = tmp_path / "hard.col"
    path.write_text("p edge 200 0\n" + "".join(f"e {u} {v}\n" for u, v in edges))
    return path


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")")[-1].split()[0] != "Z"
    except OSError:
        return False


def eventually(condition):
    deadline = time.monotonic() + 200
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def workers_of(process, count):
    def listed():
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        return children if len(children) >= count else None

    return eventually(listed)


def test_solve_writes_what_it_prints(cli, tmp_path):
    certificate, plan = tmp_path / "p1.capcert", tmp_path / "plan.json"
    run = cli("solve", "philadelphia-p1", "-o", certificate, "--plan", plan, "--json")
    assert (run.code, run.json["status"], run.json["lower_bound"]) == (0, "optimal", 426)
    assert json.loads(plan.read_text()) == run.json["plan"]
    assert cli("check", certificate, "--instance", "philadelphia-p1").code == 0
    piped = cli("solve", "philadelphia-p1")
    assert piped.out.startswith("philadelphia-p1: optimal, span 426 (481 channels in 21 cells)")
    assert piped.err == ""


def test_the_time_limit_keeps_plan_and_bound(cli, hard, tmp_path):
    run = cli("solve", hard, "--time-limit", 1, "-o", tmp_path / "c", "--json")
    assert (run.code, run.json["status"]) == (3, "feasible")
    assert capverify.check(tmp_path / "c").span == run.json["span"] > run.json["lower_bound"]


@pytest.mark.parametrize("option", ["-o", "--plan"])
def test_a_bad_output_path_is_refused_before_solving(cli, hard, tmp_path, option):
    run = cli("solve", hard, "--time-limit", 10**6, option, tmp_path / "missing" / "x.json")
    assert run.code == 2
    assert "does not exist" in run.err


@on_linux
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_worker_and_if_it_can_a_certificate(hard, tmp_path, number):
    process = subprocess.Popen(
        [*COMMAND, "solve", hard, "-o", tmp_path / "c", "--json", "--time-limit", "600"],
        stdout=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        workers = workers_of(process, 4)
        os.killpg(process.pid, number)
        output, _ = process.communicate(timeout=200)
    finally:
        process.kill()
    eventually(lambda: not any(map(alive, workers)))
    if number != signal.SIGKILL:
        assert process.returncode == 3
        assert capverify.check(tmp_path / "c").span == json.loads(output)["span"]


def crash(*_):
    os.kill(os.getpid(), signal.SIGKILL)
    yield


def invalid_plan(instance, *_):
    yield Found([[0] * demand for demand in instance.demands])


def false_proof(*_):
    prices = {"cap": 5, "cosite": [5], "scale": 1, "prices": [99], "potentials": [0, 0]}
    yield Proof({"kind": "prices", "cells": [8], "search": None, **prices})


@pytest.mark.parametrize("fault", [crash, invalid_plan, false_proof])
def test_a_faulty_method_costs_only_its_own_work(monkeypatch, fault):
    monkeypatch.setattr(import_module("capverify.solver.race.entrants"), "descend", fault)
    with pytest.warns(Notice, match="local search dropped out"):
        solution = capverify.solve("philadelphia-p1", jobs=1, time_limit=600)
    assert (solution.status, solution.span) == ("optimal", 426)


def test_progress_is_drawn_on_a_terminal():
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    command = [*COMMAND, "solve", "philadelphia-p1"]
    process = subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment)
    os.close(theirs)
    screen = b""
    with open(ours, "rb", buffering=0) as terminal:
        try:
            while chunk := terminal.read(4096):
                screen += chunk
        except OSError:  # how Linux says that the other end has closed
            pass
    assert process.wait() == 0
    assert b"best" in screen
    assert b"optimal, span 426" in screen


def test_each_export_stays_itself_after_its_module_is_imported():
    import_module("capverify.prices.checked")
    import_module("capverify.ledger")
    assert all(callable(getattr(capverify, name)) for name in capverify.__all__)
