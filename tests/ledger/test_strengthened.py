"""A true claim with one coefficient made stronger is refuted."""

import pytest

from capverify.ledger.catalogue import bundled_claims, select
from capverify.ledger.decide import decide


@pytest.mark.parametrize(
    ("name", "printed", "stronger"),
    [
        ("tiles/theorem-4.1-case-1", '["k",', '["k + 1/2",'),
        ("tiles/theorem-4.1-case-3", '"delta", "0"', '"delta + 1", "0"'),
        ("tiles/theorem-4.1-case-5", '"epsilon"]', '"2*epsilon"]'),
        ("tiles/theorem-4.1-case-6", '"1", "1"', '"2", "1"'),
        ("tiles/theorem-4.1-case-7", '/(k - 1)"', '/(k - 3/2)"'),
        ("tiles/theorem-4.1-case-8-corrected", "(u - 1)/mu", "(u - 2)/mu"),
        ("tiles/theorem-4.2-point-1", "(3*a - u)/2", "(3*a - u + 1)/2"),
        ("tiles/bound-case-6", "+ outer_sum", "+ 2*outer_sum"),
        ("tiles/theorem-4.2-bound-1", "span >= u*", "span >= (u + 1)*"),
        ("tiles/theorem-5.1", "tau - k", "tau - k + 1"),
        ("tiles/lemma-5.3", "cost <= plan_span", "cost <= plan_span - 1"),
        ("approximation/theorem-2.1-bound-2", "(2*c1 - c0)*(w", "(3*c1 - c0)*(w"),
        ("approximation/theorem-2.1-bound-5", ">= 2*c1/", ">= 3*c1/"),
        ("approximation/algorithm-b", "<= edge_load", "<= edge_load - c1 - 1"),
        ("approximation/theorem-4.2", "<= 1 + 1/(4*n - 3)", "<= 1 + 1/(4*n)"),
        ("approximation/theorem-4.3", "<= (1 + 1/(n - 1))", "<= (1 + 1/n)"),
        ("approximation/theorem-4.3-algorithm-corrected", "<= (1 + 1/(n - 1))", "<= (1 + 1/(2*n))"),
        ("approximation/theorem-5.2", "ratio <= 4/3", "ratio < 4/3"),
        ("approximation/theorem-5.3-maximum", "< 4/3 + 1/100", "< 4/3 + 1/102"),
        ("approximation/theorem-5.4", "left <= T*c1/3", "left <= T*c1/4"),
        ("approximation/theorem-5.4-algorithm-corrected", "<= 4/3*", "<= 5/4*"),
        ("benchmarks/theorem-2", "span >= path", "span >= 9/8*path"),
        ("benchmarks/proposition-1", "span >= subgraph_span", "span > subgraph_span"),
        ("lattices/theorem-4.11", 'lower2 = "2*x^2"', 'lower2 = "2.01*x^2"'),
        ("lattices/theorem-3.2", "3/4*(k + 1)^2", "2/3*(k + 1)^2"),
        (
            "lattices/theorem-4.11",
            "x <= 4/sqrt(43) then upper1",
            "x <= 4/sqrt(43) then upper1 - 1/100",
        ),
        ("lattices/theorem-5.2", "(4*omega + 1)/3", "(4*omega - 1)/3"),
        ("lattices/theorem-6.4", 'ratio = "sqrt(3)"', 'ratio = "1"'),
    ],
)
def test_a_stronger_claim_is_refuted(tmp_path, name, printed, stronger):
    text = bundled_claims()[name].read_text(encoding="utf-8")
    assert printed in text
    path = tmp_path / "stronger.toml"
    path.write_text(text.replace(printed, stronger), encoding="utf-8")
    found = decide(select([path])[0])
    assert found.verdict == "refuted"
    assert not found.as_expected
    if "span" in found.counterexample.values:
        assert found.counterexample.certificate
