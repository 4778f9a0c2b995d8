"""Compiling kernels, and never running one that is stale."""

import os
import shutil
import subprocess
import sys
import sysconfig

import numpy as np
import pytest

from capverify import InputError
from capverify.runtime.compiled import bit_count, lowest_bit
from capverify.runtime.files import bundled_folder
from capverify.runtime.kernels import building, compiler, files
from capverify.runtime.kernels.loading import compiled_function
from capverify.runtime.kernels.translation import translated

SAMPLE = """
from capverify.runtime.compiled import Int32s2, Ints, bit_count, kernel, lowest_bit

_ODD = 0x9E3779B97F4A7C15


def _halves(a: int, b: int) -> tuple[int, int]:
    return a // b, a % b


@kernel
def compute(pairs: Int32s2, out: Ints, i: int) -> float:
    rows, _ = pairs.shape
    out[0] = pairs[i, 0] * pairs[i, 1] + rows
    out[1], out[2] = _halves(pairs[i, 0], pairs[i, 1])
    out[3] = pairs[i, 0] * _ODD
    out[4] = 1 << (pairs[i, 0] & 31) + 31
    out[5], out[6] = bit_count(out[3]), lowest_bit(out[4])
    return pairs[i, 0] / pairs[i, 1]
"""


@pytest.fixture
def sample(tmp_path, monkeypatch):
    """A package of one kernel, compiled."""
    pytest.importorskip("Cython", reason="needs the extra `dev`")
    source = tmp_path / "package" / "sample_kernel.py"
    source.parent.mkdir()
    source.write_text(SAMPLE)
    monkeypatch.setattr(files, "PACKAGE", source.parent)
    monkeypatch.setattr(files, "COMPILED", source.parent / "_compiled")
    building.build(files.COMPILED, [files.PORTABLE])
    return source


def test_compiled_arithmetic_is_pythons_modulo_64_bits(sample):
    compute, out = compiled_function(sample, "compute"), np.zeros(7, np.int64)
    pairs = [(2**31 - 1, 2**31 - 1), (-(2**31), -1), (-7, 2), (7, -2), (0, 5)]
    for i, (a, b) in enumerate(pairs):
        assert compute(np.array(pairs, np.int32), out, i) == a / b
        mixed, bit = (a * 0x9E3779B97F4A7C15 + 2**63) % 2**64 - 2**63, 1 << (a & 31) + 31
        expected = [a * b + 5, a // b, a % b, mixed, bit, bit_count(mixed), lowest_bit(bit)]
        assert out.tolist() == expected
    with pytest.raises(ValueError, match="dtype mismatch"):
        compute(np.array(pairs, np.int64), out, 0)


def test_an_edited_kernel_is_refused(sample):
    sample.write_text(SAMPLE.replace("+ rows", "- rows"))
    with pytest.raises(InputError, match="not been compiled as it now stands"):
        compiled_function(sample, "compute")()


def test_a_checkout_borrows_from_an_installed_copy(sample, tmp_path, monkeypatch):
    (tmp_path / "site" / "capverify").mkdir(parents=True)
    files.COMPILED.rename(tmp_path / "site" / "capverify" / "_compiled")
    monkeypatch.syspath_prepend(tmp_path / "site")
    pairs = np.array([[6, 4]], np.int32)
    assert compiled_function(sample, "compute")(pairs, np.zeros(7, np.int64), 0) == 1.5


def test_a_damaged_kernel_is_reported_and_a_build_mends_it(sample):
    binary = files.COMPILED / files.file_name(sample, files.PORTABLE)
    whole = binary.read_bytes()
    binary.write_bytes(b"rubbish")
    with pytest.raises(InputError, match="damaged"):
        compiled_function(sample, "compute")()
    building.build(files.COMPILED, [files.PORTABLE])
    assert binary.read_bytes() == whole


def test_the_cache_spares_work_unless_it_is_damaged_or_unwritable(tmp_path, monkeypatch):
    pytest.importorskip("Cython", reason="needs the extra `dev`")
    made = []
    monkeypatch.setattr(files, "PACKAGE", tmp_path)
    monkeypatch.setattr(building, "_compiled", lambda *_: made.append(1) or b"module")

    def compilations(cache):
        made.clear()
        monkeypatch.setenv("XDG_CACHE_HOME", str(cache))
        building.build(tmp_path / "out", [files.PORTABLE])
        assert (tmp_path / "out" / files.SHARED_FILE).read_bytes() == b"module"
        return len(made)

    assert [compilations(tmp_path / "cache") for _ in range(2)] == [1, 0]
    next((tmp_path / "cache").rglob(files.SHARED_FILE)).write_bytes(b"mod")
    assert compilations(tmp_path / "cache") == 1
    assert compilations(os.devnull) == 1


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import math", "constants and functions"),
        ("def f(a: list) -> None: pass", "no type `list`"),
        ("def f(a: Ints) -> int: return a[-1]", "may not be negative"),
    ],
)
def test_what_a_kernel_may_not_hold(source, cause):
    with pytest.raises(SyntaxError, match=cause):
        translated(source)


def test_missing_headers_are_named(tmp_path, monkeypatch):
    monkeypatch.setattr(sysconfig, "get_path", lambda _: str(tmp_path))
    with pytest.raises(compiler.BuildError, match="python3-dev"):
        compiler.header_folders()


def test_an_installation_solves_with_no_home_or_compiler_and_writes_nothing(tmp_path):
    shutil.copytree(files.PACKAGE, tmp_path / "capverify")
    shutil.copytree(bundled_folder("instances"), tmp_path / "instances")
    before = set(tmp_path.rglob("*"))
    command = [
        sys.executable,
        "-B",
        "-m",
        "capverify",
        "solve",
        "five-towns",
        "--time-limit",
        "600",
    ]
    bare = {"PATH": "", "HOME": str(tmp_path / "home")}
    run = subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    assert set(tmp_path.rglob("*")) == before
