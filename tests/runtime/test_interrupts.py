"""Ctrl-C, which ends any command without a traceback."""

import os
import signal
import subprocess
import sys
from itertools import combinations

import pytest

from capverify.runtime import workers

PRESS = """
import os, signal, threading, time
from capverify.cli import main
from capverify.runtime import cadical

def first():
    return os.getpid() == parent and not pressed and not pressed.append(True)

def press_in_fork_hook():
    if first():
        os.killpg(parent, signal.SIGINT)
        time.sleep(0.1)

def press_while_solving(*arguments, solve=cadical.Solver.solve_limited):
    if first():
        os.posix_spawn("/bin/sh", ["sh", "-c", f"kill -INT {parent}"], {})
    return solve(*arguments)

parent, pressed = os.getpid(), []
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=threading.Event().wait, daemon=True).start()
os.register_at_fork(after_in_parent=press_in_fork_hook)
cadical.Solver.solve_limited = press_while_solving
main()
"""
"""Runs a command beside an idle thread, and presses Ctrl-C as it starts a worker or a solver."""


@pytest.mark.parametrize(
    "command",
    [
        "lattice bound 3 1 4",
        "assign nets/hard.col",
        "bounds nets/hard.col",
        "batch nets",
        "crosscheck --count 9999",
        "theorems",
    ],
)
def test_a_long_command_stops_quietly(tmp_path, command):
    edges = [(u, v) for u, v in combinations(range(1, 201), 2) if pow(u * v + u + v, 105, 211) == 1]
    (tmp_path / "nets").mkdir()
    text = f"p edge 200 {len(edges)}\n" + "".join(f"e {u} {v}\n" for u, v in edges)
    (tmp_path / "nets" / "hard.col").write_text(text)
    run = subprocess.run(
        [sys.executable, "-c", PRESS, *command.split(), "--time-limit", "3000"],
        cwd=tmp_path,
        capture_output=True,
        start_new_session=True,
        timeout=60,
    )
    assert (run.returncode, run.stderr.strip()) == (130, b"")


def test_a_worker_interrupted_as_it_starts_is_stopped(monkeypatch):
    children = []

    def fork_and_press(fork=workers.fork):
        if pid := fork():
            children.append(pid)
            signal.raise_signal(signal.SIGINT)
        return pid

    monkeypatch.setattr(workers, "fork", fork_and_press)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            workers.Worker(lambda _: signal.pause())
    finally:
        signal.signal(signal.SIGINT, before)
    with pytest.raises(ProcessLookupError):
        os.kill(children[0], 0)


def test_cadical_leaves_a_signal_to_python():
    """Eleven pigeons need far more conflicts than this to be refused ten holes."""
    from capverify.runtime.cadical import Solver

    pigeons = [list(range(10 * p + 1, 10 * p + 11)) for p in range(11)]
    clashes = [[-a, -b] for hole in zip(*pigeons, strict=True) for a, b in combinations(hole, 2)]
    caught = []
    before = signal.signal(signal.SIGINT, lambda *_: caught.append(1))
    try:
        with (
            Solver(pigeons + clashes) as solver,
            subprocess.Popen(["sh", "-c", f"sleep 0.1; kill -INT {os.getpid()}"]),
        ):
            while not caught:
                solver.conf_budget(2_000)
                assert solver.solve_limited() is None
    finally:
        signal.signal(signal.SIGINT, before)
