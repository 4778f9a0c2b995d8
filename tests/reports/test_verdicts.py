"""Every kind of certificate is presented as what it is, and its explanation is true."""

from dataclasses import replace
from fractions import Fraction

import pytest

import capverify
from capverify import Instance
from capverify.formats.certificate import read_certificate
from capverify.reports.proofs.consequences import priced_cells
from tests.oracle import optimum, random_instance
from tests.reports.certificates import clique, clique_plan, clique_proof, packed, page_of, proof_of

NET = clique({"A": 3, "B": 2, "C": 1})
BEST, LOOSE = clique_plan(NET, 2), clique_plan(NET, 3)
PROOF = clique_proof([0, 1, 2], 2)


def test_philadelphia_has_its_sum_written_out():
    page = page_of(solution := capverify.solve("philadelphia-p1", jobs=1, time_limit=600))
    assert page.text.startswith("philadelphia-p1 Valid and optimal: the plan has span 426")
    assert "Span 426 Proved bound 426 Gap 0" in page.text
    assert "Why no smaller span exists" in page.text
    assert "3·77 + 198 - 3 = 426" in page.text
    assert "cell 9 weighs most: each channel there adds 3 to the proved bound" in page.text
    assert capverify.check(solution.certificate).fingerprint in page.text
    assert f"by capverify {capverify.__version__}" in page.text
    every = [f"Cell {cell}, channel {a}" for cell, own in solution.plan.items() for a in own]
    assert [tip for tip in page.tips if ", channel" in tip] == every
    marked = [tip.split(":")[0] for tip in page.tips if tip.endswith("bottleneck")]
    assert marked == [f"Cell {cell}" for cell in (2, 3, 8, 9, 10, 16, 17)]


@pytest.mark.parametrize(
    ("arguments", "phrases"),
    [
        ((LOOSE, PROOF, "feasible", 15, 10), ["between 10 and 15", "Gap 5", "no span below 10"]),
        ((BEST, None, "feasible", 10, 0), ["between 0 and 10", "holds no proof"]),
        ((None, PROOF, "unknown", None, 10), ["Undecided", "Proved bound 10"]),
        ((None, PROOF, "infeasible", None, 10, 9), ["Infeasible within span 9", "at least 10"]),
        ((LOOSE, PROOF, "feasible", 15, 10, 20), ["A gap remains", "fits in the span of 20"]),
        ((LOOSE, PROOF, "unknown", 15, 10, 12), ["Whether a span of 12 is enough is open"]),
    ],
)
def test_what_is_not_optimal_is_never_called_so(arguments, phrases):
    text = page_of(packed(NET, *arguments)).text
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert "optimal" not in text.lower()
    assert "no smaller" not in text


@pytest.mark.parametrize(
    "arguments",
    [
        (LOOSE, PROOF, "optimal", 15, 15),
        (clique_plan(NET, 1), PROOF, "optimal", 5, 5),
        (LOOSE, clique_proof([0, 1, 2], 2, price=3), "optimal", 15, 15),
    ],
)
def test_a_rejected_certificate_shows_nothing_but_the_reason(arguments):
    page = page_of(certificate := packed(NET, *arguments))
    assert f"Rejected: {capverify.check(certificate).reason}" in page.text
    assert "optimal" not in page.text.lower()
    assert not {"svg", "table"} & set(page.tags)


def test_units_scale_and_offset_are_in_the_sum():
    band = dict.fromkeys("AB", range(900, 2000, 25))
    instance = clique({"A": 3, "B": 2}, 50, allowed=band, objective="highest")
    proof = clique_proof([0, 1], 2, price=5, scale=3, unit=25, offset=900)
    text = page_of(
        packed(instance, clique_plan(instance, 50, 900), proof, "feasible", 200, 1075)
    ).text
    assert "Highest channel 1100 Proved bound 1075 Gap 25 Span 200" in text
    assert "25·⌈(5·5 - 5) / 3⌉ = 175" in text
    assert "at least 900 + 175 = 1075" in text
    assert "adds 125/3 to the proved bound, before rounding" in text


def test_a_band_too_narrow_is_set_against_the_sum():
    instance = clique({"A": 3, "B": 2}, allowed=dict.fromkeys("AB", range(3, 10)))
    text = page_of(packed(instance, None, clique_proof([0, 1], 2), "infeasible", None, None)).text
    assert "Why no plan exists" in text
    assert "2·5 - 2 = 8 But the channels allowed to these cells lie between 3 and 9" in text


def test_no_rate_is_promised_for_a_second_channel_that_the_proof_does_not_cover():
    instance = clique({"A": 1, "B": 1}, 5, cosite={"A": 1, "B": 5})
    proof = clique_proof([0, 1], 5)
    assert optimum(replace(instance, demands=(2, 1))) == 6  # far below the 10 of the rate
    text = page_of(packed(instance, clique_plan(instance, 5), proof, "optimal", 5, 5)).text
    assert "relies on there being a single channel in A." in text


@pytest.mark.parametrize("name", ["duplex-links", "crowded-band"])
def test_a_refutation_has_its_cells_and_size(name):
    solution = capverify.solve(name, method="sat", jobs=1, time_limit=600)
    page = page_of(solution)
    assert set(solution.bottleneck) <= set(page.cells)
    assert f"takes {read_certificate(solution.certificate).proof_bytes:,} bytes" in page.text
    assert "gives no rate per channel" in page.text


@pytest.mark.parametrize("demands", [{}, {"A": 0}, {"A": 1}])
def test_networks_with_next_to_nothing(demands):
    assert "Valid and optimal" in page_of(capverify.solve(Instance.build(demands), jobs=1)).text


def test_printed_sums_and_rates_hold_against_brute_force():
    tried = 0
    for seed in range(30):
        instance = random_instance(seed)
        checked, _, formulas = proof_of(
            capverify.solve(instance, jobs=1, time_limit=600).certificate
        )
        proof = checked.content.proof
        if proof is None or proof["kind"] != "prices":
            continue
        (formula,) = formulas
        assert formula.endswith(f"= {checked.verdict.lower_bound}")
        for cell in priced_cells(instance, proof):
            for change in (-1, 1) if cell.may_grow else (-1,):
                demands = list(instance.demands)
                demands[instance.index[cell.name]] += change
                rounding = proof["unit"] * (1 - Fraction(1, proof["scale"]))
                moved = checked.verdict.lower_bound + change * cell.rate - rounding
                assert optimum(replace(instance, demands=tuple(demands))) >= moved
                tried += 1
    assert tried >= 20


def test_classical_bounds_come_on_request():
    certificate = packed(NET, BEST, PROOF, "optimal", 10, 10)
    assert "classical" not in page_of(certificate).text
    text = page_of(certificate, bounds=True, time_limit=600).text
    assert "This certificate 10 3 yes" in text
    assert "cosite 4 1" in text
    in_megahertz = packed(replace(NET, unit="MHz", decimals=1), None, PROOF, "unknown", None, 10)
    text = page_of(in_megahertz, bounds=True, time_limit=600).text
    assert "Value (MHz) Cells Checked Source This certificate 1 3 yes" in text
    assert "cosite 0.4 1" in text
