"""Quotas, full disks and permissions."""

import errno
import os
import stat
import tempfile

import pytest

import capverify
from capverify import InputError
from capverify.runtime import pool
from capverify.runtime.cadical import Solver
from capverify.runtime.files import write_atomically
from capverify.runtime.quota import cpu_quota


@pytest.mark.parametrize(
    ("groups", "settings", "cores"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, None),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "800000 100000"}, 3),
        ("0::/a", {"a/cpu.max": "1000 100000", "b/cpu.max": "5 0"}, 1),
        (
            "3:memory:/x\n2:cpu,cpuacct:/docker/x",
            {"cpu,cpuacct/cpu.cfs_quota_us": "400000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            4,
        ),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, None),
        ("rubbish", {}, None),
    ],
)
def test_the_quota_of_a_control_group(tmp_path, groups, settings, cores):
    places = {f"sys/fs/cgroup/{name}": text for name, text in settings.items()}
    for name, text in {"proc/self/cgroup": groups, **places}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert cpu_quota(tmp_path) == cores


def test_the_quota_limits_only_the_default_number_of_jobs(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    for quota, default in ((3, 3), (100, 64), (None, 64)):
        monkeypatch.setattr(pool, "cpu_quota", lambda quota=quota: quota)
        assert (pool.cores(None), pool.cores(8)) == (default, 8)


def no_space(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    target = tmp_path / "file"
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", no_space)
    with pytest.raises(InputError, match="No space"):
        write_atomically(target, "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("file", "old")]


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_overwriting_keeps_the_mode(tmp_path, mode):
    target = tmp_path / "file"
    target.touch()
    target.chmod(mode)
    write_atomically(target, "new")
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", mode)


def test_a_temporary_folder_that_fills_during_a_proof_is_named(monkeypatch):
    with Solver([[1], [-1]], with_proof=True) as solver:
        monkeypatch.setattr(tempfile, "TemporaryFile", no_space)
        with pytest.raises(InputError, match=r"temporary folder .* is full.*TMPDIR"):
            solver.solve_limited()


def test_a_model_cut_short_by_a_full_temporary_folder_is_not_exported(tmp_path, monkeypatch):
    trials = iter([tempfile.TemporaryFile, no_space])
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda: next(trials)())
    with pytest.raises(InputError, match="temporary folder"):
        capverify.export("five-towns", tmp_path / "model.lp")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("fault", "cause"),
    [(OSError(errno.EMFILE, "Too many open files"), "open"), (MemoryError, "memory")],
)
def test_a_fault_of_the_machine_is_no_verdict(cli, monkeypatch, fault, cause):
    def fail(*_, **__):
        raise fault

    monkeypatch.setattr("capverify.verification.api.check", fail)
    run = cli("check", "any.capcert", "--json")
    assert run.code == 2
    assert cause in run.json["error"]
