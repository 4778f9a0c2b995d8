"""What this folder's tests judge does reach the verified checker."""

from pathlib import Path

from capverify import Instance
from capverify.checker.plan import check_plan
from capverify.formats.certificate import network_of
from tests.checker.forging import accepted
from tests.checker.proving import shown_by


def test_certificates_proofs_and_plans_are_judged_twice(shadow):
    instance, before = Instance.build({"a": 2}, cosite=3), shadow.compared.total()
    assert accepted(Path(__file__).with_name("samples") / "v1-prices.capcert")
    assert shown_by(instance, None) == 0
    assert check_plan(network_of(instance), {"a": [0, 3]}).span == 3
    assert shadow.compared.total() == before + 3
