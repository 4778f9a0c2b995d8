"""The plugin in the test run of a project that has nothing to do with capverify."""

import os
import runpy
import subprocess
import sys

import pytest

from capverify.ledger import pytest_plugin


def test_a_strict_run_beside_a_foreign_claim_file_passes(tmp_path):
    (tmp_path / "test_own.py").write_text("def test_own():\n    assert 1 + 1 == 2\n")
    (tmp_path / "flood.claim.toml").write_text('source = "web"\nstatement = "The roof leaks."\n')
    (tmp_path / "binary.claim.toml").write_bytes(b"\xff\x00")
    options = ["-q", "-W", "error", "-p", pytest_plugin.__name__]
    script = (
        f"import sys, pytest, {pytest_plugin.__name__}\n"
        "class Early:\n"
        "    def pytest_load_initial_conftests(self, early_config):\n"
        "        early_config.pluginmanager.rewrite_hook.mark_rewrite('capverify')\n"
        f"code = pytest.main({options}, [Early()])\n"
        "sys.exit(code or 'numpy' in sys.modules)"
    )
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-c", script]
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "1 passed" in run.stdout


def test_pytest_6_is_offered_no_hook_that_it_would_refuse(monkeypatch):
    for newer in ("version_tuple", "Parser"):
        monkeypatch.delattr(pytest, newer)
    hooks = [name for name in runpy.run_path(pytest_plugin.__file__) if name.startswith("pytest_")]
    assert hooks == ["pytest_addoption"]
