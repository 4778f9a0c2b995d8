import sys

import pytest

import capverify.verification.api  # noqa: F401 (it must be loaded before it can be patched)
from capverify.verification.coq.building import missing_tools


@pytest.fixture(scope="session")
def has_coq():
    return not missing_tools()


@pytest.fixture(autouse=True)
def both_checkers(request, monkeypatch, has_coq):
    """With Coq installed, every certificate, proof and plan judged here is judged twice."""
    if not has_coq:
        return
    stand_ins = request.getfixturevalue("shadow").stand_ins
    for name, module in [*sys.modules.items(), ("tests.checker.", request.module)]:
        if name.startswith("tests.checker.") or name == "capverify.verification.api":
            for original, stand_in in stand_ins.items():
                if vars(module).get(original.__name__) is original:
                    monkeypatch.setattr(module, original.__name__, stand_in)
