"""The three ways of section 13.3."""

import capverify
from capverify.lower_bounds import growth
from capverify.lower_bounds.bound import Bound
from capverify.lower_bounds.survey import Survey
from capverify.lower_bounds.table import BOUNDS, evaluate
from tests.lower_bounds.networks import P1_STAR, indices, network


def test_each_way_proposes_by_its_own_rule():
    # The subnetwork is cells 0 and 1, with plan 0: 0 10 20, 1: 5 15. That leaves cell 2 six
    # channels, cell 3 four, and cell 4 all but three. Cell 5 has no demand.
    separations = {(0, 1): 5, (0, 2): 4, (0, 3): 2, (1, 3): 3, (0, 4): 1, (0, 5): 5}
    instance = network([3, 2, 1, 1, 19, 0], separations, cosite=[10, 10, 1, 1, 1, 1])
    survey, bound = Survey(instance), Bound(20, (0, 1))
    assert growth.by_labels(survey, bound)[0] == (2,)  # 3·3 against 3·1 + 2·2
    assert growth.by_conflicts(survey, bound)[0] == (4,)  # 18 channels for a demand of 19
    assert growth.by_availability(survey, bound)[0] == (3,)  # channels 2 8 12 18


def test_growing_goes_beyond_the_cliques():
    p1 = capverify.read("philadelphia-p1")
    values = dict(evaluate(p1, ["clique", "grown-by-labels", "grown-by-conflicts"], 1e5))
    assert values["clique"].value == 380
    assert min(values["grown-by-labels"].value, values["grown-by-conflicts"].value) > 380
    assert list(BOUNDS["grown-by-availability"](p1).cells) == indices(p1, P1_STAR)
