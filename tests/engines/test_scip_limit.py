"""SCIP is exact within its reach, and declines beyond it."""

from itertools import combinations

import pytest

from capverify import Instance, export
from capverify.engines.errors import TooLarge
from capverify.engines.ip_channels import ChannelProgram
from capverify.engines.ip_path import PathProgram
from capverify.engines.scip import minimise
from capverify.model.objectives import value_of


def far_apart(middle, top):
    """The best plan is top + 2, top, top + 3, and b and c allow no span below 3."""
    allowed = {
        "a": [middle + 3, top - 2, top + 2, top + 4],
        "b": [middle, middle + 729_679 * top // 9_828_179, top],
        "c": [middle, middle + 3, middle + 729_677 * top // 9_828_179, top + 3],
    }
    separations = {("a", "b"): 2, ("a", "c"): 1, ("b", "c"): 3}
    return Instance.build(dict.fromkeys("abc", 1), separations, allowed=allowed)


@pytest.mark.parametrize("program", [ChannelProgram, PathProgram])
def test_a_band_in_which_scip_answered_4_for_3_is_declined(program):
    with pytest.raises(TooLarge, match="limit is 100,000"):
        minimise(program, far_apart(4_324_636, 9_828_179))
    narrower = far_apart(43_246, 99_990)
    outcome = minimise(program, narrower)
    assert (outcome.settled, value_of(narrower, outcome.plan)) == (True, 3)


def test_a_long_path_of_small_coefficients_is_declined():
    separations = {pair: 60_000 + i for i, pair in enumerate(combinations("abcd", 2))}
    with pytest.raises(TooLarge, match="limit is 100,000"):
        minimise(PathProgram, Instance.build(dict.fromkeys("abcd", 1), separations))


def test_a_wide_band_is_still_exported(tmp_path):
    export(far_apart(4_324_636, 9_828_179), tmp_path / "model.lp")
    assert "x_0_9828177" in (tmp_path / "model.lp").read_text()
