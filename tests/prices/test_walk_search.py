"""The price program's shortcuts must not cost it any of its value."""

import random
from itertools import islice

import pytest

import capverify
from capverify.prices.states import state_graph
from capverify.prices.walk_program import Patterns, best_pricing
from capverify.prices.walk_search import PriceSearch


@pytest.mark.parametrize("seed", range(4))
def test_patterns_from_other_cells_and_caps_leave_the_value_as_it_is(seed):
    instance, rng, patterns = capverify.read("philadelphia-p3"), random.Random(seed), Patterns()
    for _ in range(12):
        cells = sorted(rng.sample([1, 2, 7, 8, 9, 10, 15, 16, 17], 6))
        graph = state_graph(instance, cells, 10**5, rng.choice((None, 1, 2, 3)))
        helped = best_pricing(instance, graph, patterns=patterns)[0]
        assert float(helped.value) == pytest.approx(best_pricing(instance, graph)[0].value, 1e-5)
    assert patterns.cuts(graph)


def test_a_capped_graph_proves_p6_with_few_states():
    """Without a cap, the published optimum 179 takes over 50,000 states."""
    search = PriceSearch(capverify.read("philadelphia-p6"), 0)
    assert any(search.best.bound == 179 for _ in islice(search.steps(), 300))
    assert len(search.best.graph) < 5_000
