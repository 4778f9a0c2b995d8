"""Child processes beside threads, and after their parent's death."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import pytest

from capverify import InputError, Instance
from capverify.runtime import cadical, forking, workers
from capverify.runtime.workers import Worker, run_isolated

PATIENCE = 120
THREADS = """
from concurrent.futures import ThreadPoolExecutor
import capverify

def span(method):
    solution = capverify.solve("five-towns", method=method, jobs=1, time_limit=600)
    return solution.status, solution.span

print(set(ThreadPoolExecutor(4).map(span, ["auto", "sat"] * 2)))
"""


def test_threads_solve_at_once_in_a_new_process():
    run = subprocess.run([sys.executable, "-c", THREADS], capture_output=True, timeout=600)
    assert (run.stdout, run.stderr) == (b"{('optimal', 10)}\n", b"")


def test_a_child_can_import_what_another_thread_was_importing(tmp_path, monkeypatch):
    (tmp_path / "slow_module.py").write_text("import time\ntime.sleep(0.5)\nVALUE = 7\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(forking, "_USED_BY_CHILDREN", {"slow_module"})
    with ThreadPoolExecutor() as pool:
        pool.submit(import_module, "slow_module")
        while "slow_module" not in sys.modules:
            time.sleep(0.001)
        assert run_isolated(lambda: import_module("slow_module").VALUE, PATIENCE) == 7


def test_a_child_can_use_a_cached_property_that_another_thread_was_computing():
    entered, released = threading.Event(), threading.Event()

    class Slow(dict):
        def items(self):
            entered.set()
            released.wait()
            return super().items()

    ours, theirs = (Instance.build({"a": 1, "b": 1}, {("a", "b"): 2}) for _ in range(2))
    for instance in (ours, theirs):
        vars(instance).pop("neighbours", None)
    vars(theirs)["separations"] = Slow(theirs.separations)
    with ThreadPoolExecutor() as pool:
        pool.submit(lambda: theirs.neighbours)
        try:
            assert entered.wait(PATIENCE)
            assert run_isolated(lambda: ours.neighbours[0][1], PATIENCE) == 2
        finally:
            released.set()


def test_a_child_keeps_no_other_workers_pipe():
    first = Worker(lambda connection: connection.recv())
    try:
        assert run_isolated(lambda: first.connection.closed, PATIENCE) is True
    finally:
        first.stop()


def test_a_death_is_seen_though_another_thread_forks_at_that_moment(monkeypatch):
    pipe, others = workers.Pipe, []
    with ThreadPoolExecutor() as pool:

        def pipe_then_rival(**options):
            monkeypatch.undo()
            ends = pipe(**options)
            others.append(pool.submit(Worker, lambda _: time.sleep(10 * PATIENCE)))
            time.sleep(0.2)
            return ends

        monkeypatch.setattr(workers, "Pipe", pipe_then_rival)
        dying = Worker(lambda _: None)
        try:
            assert dying.connection.poll(PATIENCE)
            assert dying.receive() is None
        finally:
            dying.stop()
            others[0].result().stop()


def test_no_child_or_solver_sees_the_variables_that_select_lrat(monkeypatch):
    start, seen = cadical.Cadical195.__init__, []

    def selected():
        return "CADICAL_LRAT" in os.environ

    with ThreadPoolExecutor() as pool:

        def slow_start(solver, with_proof):
            if with_proof:
                seen.append(pool.submit(run_isolated, selected, PATIENCE))
                seen.append(pool.submit(cadical.Solver))
                time.sleep(0.2)
            start(solver, with_proof=with_proof)
            solver.selected = selected()

        monkeypatch.setattr(cadical.Cadical195, "__init__", slow_start)
        assert cadical.Solver(with_proof=True).selected
    assert (seen[0].result(), seen[1].result().selected, selected()) == (False, False, False)


ORPHAN = """
import os, signal, sys
from capverify.runtime import workers

def spin(connection):
    connection.send("begun")
    signal.alarm(300)
    sum(range(10**15))  # holds the interpreter's lock, as a solver does

workers._KERNEL_KILLS_ORPHANS &= sys.argv[1] == "kernel"
pair = [workers.Worker(spin) for _ in range(2)]
assert [worker.receive() for worker in pair] == ["begun"] * 2
os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.mark.parametrize("watcher", ["kernel", "shell"])
def test_busy_workers_die_with_a_killed_parent(watcher):
    """They share its standard error, which therefore ends only when all of them have."""
    command = [sys.executable, "-c", ORPHAN, watcher]
    run = subprocess.run(command, capture_output=True, timeout=PATIENCE)
    assert (run.returncode, run.stderr) == (-9, b"")


def test_a_refused_fork_is_explained(monkeypatch):
    def refuse():
        raise BlockingIOError(11, "Resource temporarily unavailable")

    monkeypatch.setattr(os, "fork", refuse)
    with pytest.raises(InputError, match="will not start another process"):
        Worker(print)
