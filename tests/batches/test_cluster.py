"""A real Dask scheduler and two worker processes, all on loopback."""

import os
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from capverify import InputError, Instance, check, crosscheck
from capverify.batches.api import batch
from capverify.formats import write_instance
from capverify.runtime.cluster import open_pool
from capverify.runtime.pool import load_before_forking

distributed = pytest.importorskip("distributed", reason="needs the extra `cluster`")

LOOPBACK = "127.0.0.1"
WORKER = f"""
import asyncio, sys
import capverify.batches.api, capverify.campaign.api
from distributed import Worker

async def serve():
    options = dict(host="{LOOPBACK}", dashboard_address="{LOOPBACK}:0", dashboard=False)
    async with Worker(sys.argv[1], name=sys.argv[2], nthreads=1, memory_limit=0, **options) as w:
        await w.finished()

asyncio.run(serve())
"""


@pytest.fixture
def cluster(tmp_path):
    """The workers have folders of their own, and see none of the client's."""
    load_before_forking()
    workers = []
    with distributed.LocalCluster(
        n_workers=0,
        host=LOOPBACK,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
    ) as local:
        try:
            for name in "01":
                (tmp_path / name).mkdir()
                command = [sys.executable, "-c", WORKER, local.scheduler_address, name]
                home = {"PYTHONPATH": str(Path(__file__).parents[2])}
                workers.append(
                    subprocess.Popen(command, cwd=tmp_path / name, env=os.environ | home)
                )
            with distributed.Client(local, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=300)
            yield SimpleNamespace(
                address=local.scheduler_address, scheduler=local.scheduler, workers=workers
            )
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_worker_dies_midway_and_nothing_is_lost(cluster, tmp_path, monkeypatch):
    (tmp_path / "client" / "nets").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "client")
    for demand in range(2, 8):
        write_instance(f"nets/{demand}.json", Instance.build({"a": demand}, cosite=3))
    killed = []

    def kill_a_busy_worker(entry):
        for state in list(cluster.scheduler.workers.values()):
            if state.processing and not killed:
                killed.append(cluster.workers[int(state.name)])
                killed[0].kill()

    result = batch("nets", "out", scheduler=cluster.address, jobs=4, progress=kill_a_busy_worker)
    assert killed[0].wait() < 0
    assert result.counts == {"optimal": 6}
    for demand in range(2, 8):
        assert check(f"out/{demand}.capcert", f"nets/{demand}.json").span == 3 * (demand - 1)

    # The survivor gets a user's function from a module that only the client has.
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("client_only.py").write_text("def total(i):\n    return sum(i.demands) + 99\n")
    campaign = crosscheck(
        count=7,
        size=4,
        bounds="client_only:total",
        engines="brute-force",
        scheduler=cluster.address,
        output="found",
        time_limit=900,
        method_limit=300,
    )
    [found] = campaign.disagreements
    assert (campaign.settled, found.method, found.kind) == (7, "total", "bound-too-high")
    assert Path(found.file).is_file()

    with distributed.Client(cluster.address, set_as_default=False) as client:
        client.run(exec, "import capverify; capverify.__version__ = '0.0.7'")
    with pytest.raises(InputError, match=r"the worker tcp://\S+ has capverify 0.0.7, but this"):
        batch("nets", "again", scheduler=cluster.address)


def test_no_scheduler_at_the_address(monkeypatch):
    monkeypatch.setattr("capverify.runtime.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind((LOOPBACK, 0))
        with pytest.raises(InputError, match="no Dask scheduler"):
            open_pool(1, f"tcp://{LOOPBACK}:{closed.getsockname()[1]}")


@pytest.mark.parametrize("address", ["", "bogus://127.0.0.1:1", "tcp://127.0.0.1:port"])
def test_malformed_address(address):
    with pytest.raises(InputError, match="not an address"):
        open_pool(1, address)


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"capverify\[cluster\]"):
        open_pool(1, "anywhere")
