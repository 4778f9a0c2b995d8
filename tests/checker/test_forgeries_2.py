"""Each rule of version 2 proves a known bound, and is not accepted for one more."""

from dataclasses import replace
from itertools import combinations

import pytest

import capverify
from capverify import InputError, Instance
from capverify.checker import band, stable
from capverify.checker.fields import Rejected, Unreadable
from capverify.formats.certificate import network_of
from tests.checker.forging import document_for, pack
from tests.checker.proving import about, refutation, shown_by
from tests.exhaustive import least

BOTH = [{"products": ["2a-b", "a+b-c"], "spacing": 1}]
RING = Instance.build(
    dict.fromkeys("abcde", 2), dict.fromkeys(zip("abcde", "bcdea", strict=True), 1)
)


def site(demand, allowed, cosite=2, **options):
    return Instance.build({"a": demand}, cosite=cosite, allowed={"a": allowed}, **options)


def in_band(prices=(1,), cosite=(2,), **more):
    return about("band", range(len(prices)), cap=9, cosite=list(cosite), prices=list(prices)) | more


def windows(bound, *ranges, inner=None):
    cases = [{"low": low, "high": high, "proof": inner or in_band()} for low, high in ranges]
    return about("windows", [0], bound=bound, cases=cases)


def rejected(reason, instance, proof, lrat=None):
    with pytest.raises(Rejected, match=reason):
        shown_by(instance, proof, lrat)


def test_band_prices_see_a_hole():
    assert shown_by(site(4, [0, 1, 2, 7, 8]), in_band()) is None
    rejected("can earn", site(4, [0, 1, 2, 7, 9]), in_band())
    rejected("larger co-site", site(4, [0, 1, 2, 7, 9]), in_band(cosite=[3]))
    rejected("allowed channels", Instance.build({"a": 4}, cosite=2), in_band())


def test_band_prices_see_a_preset_of_another_cell_no_further_than_it_reaches():
    def beside(gap):
        given = {"allowed": {"a": range(7)}, "presets": {"b": [3]}, "cosite": 2}
        return Instance.build({"a": 4, "b": 1}, {("a", "b"): gap}, **given)

    assert shown_by(beside(2), in_band()) is None
    rejected("can earn", beside(1), in_band())


def test_a_cells_own_presets_count_towards_its_demand():
    rejected("can earn", site(3, range(5), presets={"a": [2]}), in_band())
    assert shown_by(site(3, range(5), presets={"a": [1]}), in_band()) is None


def test_no_dropped_channel_is_priced_above_its_cost():
    instance = site(5, range(5), objective="dropped", priorities={"a": 3})
    assert shown_by(instance, in_band([3])) == shown_by(instance, in_band([6], scale=2)) == 6
    rejected("above the cost", instance, in_band([4]))
    rejected("negative", instance, in_band([-1]))
    rejected("does not count losses", instance, in_band(search=True))
    prices = {"cap": 2, "cosite": [2], "scale": 1, "prices": [2], "search": None}
    rejected("dropped", instance, about("prices", [0], potentials=[0, -2], **prices))


def test_old_channels_that_cannot_stay_are_counted_once():
    instance = replace(site(3, range(5), objective="changes"), old_plan={0: (1, 4, 9)})
    assert shown_by(instance, None) == 1
    assert shown_by(instance, in_band([1])) == 2
    term = {"times": 1, "weights": [[0, 1]], "proof": in_band([1])}
    assert shown_by(instance, about("sum", [0], scale=1, terms=[term])) == 2


def test_windows_must_cover_every_start():
    instance = site(3, [0, 1, 2, 5, 6, 7])
    assert shown_by(instance, windows(4, (0, 4), (1, 5), (2, 6), (5, 99))) == 5
    rejected("starts at 1", instance, windows(4, (0, 4), (2, 6), (5, 99)))
    rejected("starts at 5", instance, windows(4, (0, 4), (1, 5), (2, 6)))
    rejected("starts at 7", instance, windows(4, (0, 4), (1, 5), (2, 6), (5, 10)))
    rejected("can earn", instance, windows(5, (0, 5), (1, 99)))


def test_the_window_of_the_highest_channel_starts_at_0():
    instance = site(3, range(2, 9), objective="highest")
    assert shown_by(instance, windows(5, (0, 5))) == 6
    rejected("starts at 0", instance, windows(6, (3, 6)))


def test_a_window_needs_a_proof_that_no_plan_lies_in_it():
    instance = site(2, range(9), objective="highest")
    weak = about("stable", [0], prices=[1], most=1)
    rejected("does not rule out", instance, windows(5, (0, 5), inner=weak))
    rejected("only the span", replace(instance, objective="distinct"), windows(1, (0, 1)))
    with pytest.raises(Unreadable, match="inside another"):
        shown_by(instance, windows(1, (0, 1), inner=windows(1, (0, 1))))


def test_stable_sets_of_a_ring():
    proof = about("stable", range(5), prices=[1] * 5, most=2)
    assert shown_by(RING, proof) == 4
    assert shown_by(replace(RING, objective="distinct"), proof) == 5
    rejected("share a channel", RING, proof | {"most": 1})
    four = replace(RING, allowed=dict.fromkeys(range(5), (1, 6, 11, 16)))
    assert shown_by(four, proof) is None
    assert shown_by(replace(four, objective="dropped"), proof) == 2
    rejected("allowed channels", replace(RING, objective="dropped"), proof)


@pytest.mark.parametrize("distance", [0, 3])
def test_cells_at_distance_0_share_a_channel(distance):
    instance = Instance.build({"a": 1, "b": 1}, distances={("a", "b"): distance})
    proof = about("stable", [0, 1], prices=[1, 1], most=1)
    if distance:
        assert shown_by(instance, proof) == 1
    else:
        rejected("share a channel", instance, proof)


def test_a_sum_charges_no_cell_twice():
    given = {"allowed": dict.fromkeys("abcde", (0,)), "objective": "dropped"}
    ring = Instance.build(dict.fromkeys("abcde", 1), {("a", "b"): 1}, **given)
    ring = replace(ring, separations=RING.separations)
    terms = [
        {
            "times": 1,
            "weights": [[u, 1], [v, 1]],
            "proof": about("stable", [u, v], prices=[1, 1], most=1),
        }
        for u, v in ring.separations
    ]
    assert shown_by(ring, about("sum", range(5), scale=2, terms=terms)) == 3
    rejected("charge more", ring, about("sum", range(5), scale=1, terms=terms))
    rejected(
        "add up", replace(ring, objective="distinct"), about("sum", range(5), scale=2, terms=terms)
    )


def test_a_separation_rounds_up_only_on_a_raster():
    proof = about("stable", [0, 1], 25, prices=[1, 1], most=1)
    pair = Instance.build({"a": 1, "b": 1}, {("a", "b"): 10}, allowed={"a": [0, 25], "b": [0, 25]})
    assert shown_by(pair, proof) == 25
    rejected("unit", replace(pair, allowed={0: (0, 25)}), proof)
    rejected("unit", replace(pair, allowed={0: (0, 25), 1: (0, 10)}), proof)


def test_products_of_free_channels_do_not_survive_a_unit_or_the_horizon():
    """Channels 0, 2 and 5 are clean, though 0, 2 and 4 are not, and nor is anything up to 4."""
    ruler = Instance.build({"a": 3}, cosite=2, intermodulation=BOTH)
    halved = about("refutation", [0], 2, bound=2)
    assert refutation(network_of(ruler), halved) is None
    wide = Instance.build({"a": 3}, intermodulation=[BOTH[0] | {"spacing": 50}])
    assert refutation(network_of(wide), about("refutation", [0], bound=None)) is None
    proof = about("refutation", [0], bound=4)
    assert shown_by(ruler, proof, refutation(network_of(ruler), proof)) == 5


@pytest.mark.parametrize(
    "change",
    [
        {"demands": (2, 1, 1)},
        {"separations": {(0, 1): 1, (0, 2): 2, (1, 2): 1}},
        {"allowed": {0: (5,)}},
        {"presets": {0: (5,)}},
        {"distances": {(0, 2): 3}},
        {"objective": "changes", "old_plan": {0: (5,)}},
        {"objective": "dropped", "priorities": {0: 2}},
        {
            "intermodulation": Instance.build(
                dict.fromkeys("abc", 1), intermodulation=[BOTH[0] | {"cells": ["a", "c"]}]
            ).intermodulation
        },
    ],
)
def test_only_interchangeable_cells_may_be_ordered(change):
    triangle = Instance.build(dict.fromkeys("abc", 1), dict.fromkeys(combinations("abc", 2), 1))
    proof = about("refutation", range(3), bound=1, twins=[0])
    lrat = refutation(network_of(triangle), proof)
    assert shown_by(triangle, proof, lrat) == 2
    rejected("not interchangeable", replace(triangle, **change), proof, lrat)


@pytest.mark.parametrize(
    ("module", "limit", "proof"),
    [
        (band, "MAX_MOVES", in_band()),
        (band, "MAX_STATES", in_band()),
        (band, "MAX_VISITS", in_band([0], search=True)),
        (stable, "MAX_VISITS", about("stable", [0], prices=[1], most=1)),
    ],
)
def test_endless_work_is_refused(module, limit, proof, monkeypatch):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(Unreadable, match="too large"):
        shown_by(site(4, range(5)), proof)


@pytest.mark.parametrize(
    ("instance", "proof"),
    [
        (site(4, range(5)), in_band()),
        (site(4, range(5), objective="dropped"), None),
        (site(4, range(5), unit="kHz"), None),
        (site(4, range(5), intermodulation=BOTH), None),
        (site(4, range(5), priorities={"a": 2}), None),
        (site(4, range(5)), about("refutation", [0], bound=1, twins=[])),
    ],
)
def test_version_1_has_none_of_this(instance, proof):
    with pytest.raises(InputError):
        capverify.check(pack(document_for(instance, proof, 0), b""))


def test_check_compares_what_version_2_adds():
    def network(**options):
        given = {"allowed": dict.fromkeys("abc", (1, 1.5, 2.5, 4)), "unit": "MHz", "all_pairs": 0.5}
        return Instance.build(dict.fromkeys("abc", 1), **given | options)

    old = {"a": [1], "b": [1.25]}
    solution = capverify.solve(network(), from_plan=old, jobs=1)
    assert (solution.status, solution.value, solution.changes[0]["from"]) == ("optimal", 1, 1.25)
    assert capverify.check(solution.certificate, network(), from_plan=old).accepted
    with pytest.warns(UserWarning, match="was not compared"):
        assert capverify.check(solution.certificate, network(channels={"low": 1})).accepted
    assert (
        "another plan"
        in capverify.check(solution.certificate, network(), from_plan={"a": [1]}).reason
    )
    for other in (network(unit="GHz"), network(priorities={"a": 2}), network(intermodulation=BOTH)):
        assert (
            "another network" in capverify.check(solution.certificate, other, from_plan=old).reason
        )


def test_distinct_channels_are_bounded_by_the_colouring_alone():
    ring = replace(RING, demands=(1,) * 5, separations=dict.fromkeys(RING.separations, 7))
    ring = replace(ring, objective="distinct")
    for bound in (0, 2):
        proof = about("refutation", range(5), bound=bound, free=True)
        lrat = refutation(network_of(ring), proof)
        assert shown_by(ring, proof, lrat) == bound + 1
    assert refutation(network_of(ring), proof | {"bound": 3}) is None
    rejected("proof.lrat", ring, proof | {"bound": 3}, lrat)


def test_weights_whose_hashes_could_collide_are_refused():
    term = {"times": 1, "weights": [[0, 10**12], [0, 1]], "proof": None}
    with pytest.raises(Unreadable, match="must be at most"):
        shown_by(site(2, [0], objective="dropped"), about("sum", [0], scale=10**13, terms=[term]))


def test_a_verdict_prints_exact_decimals_or_none():
    pair = Instance.build({"a": 1, "b": 1}, {("a", "b"): 0.000025}, unit="GHz")

    def verdict(span):
        document = document_for(pair, None, 0, {"a": [0], "b": [span]}, "feasible", span, version=2)
        document["claim"]["value"] = span
        return capverify.check(pack(document))

    assert verdict(25).headline().startswith("feasible, span 0.000025 GHz")
    with pytest.raises(InputError, match="too large"):
        verdict(10**17 + 1)


def test_duplex_links_use_an_even_number_of_channels():
    def links(band, **options):
        given = {"distances": {("a", "x"): 10, ("b", "y"): 10}, "objective": "distinct"}
        apart = dict.fromkeys(combinations("abx", 2), 1)
        allowed = dict.fromkeys("abxy", band)
        return Instance.build(dict.fromkeys("abxy", 1), apart, allowed=allowed, **given | options)

    proof = about("stable", range(4), prices=[1, 1, 1, 0], most=1, paired=10)
    assert shown_by(links([0, 1, 10, 11]), proof) == least(links([0, 1, 10, 11])) == 4
    assert least(links([0, 10, 20])) == 3
    for other in (
        links([0, 10, 20]),
        links([0, 1, 10, 11], distances={("a", "x"): 10}),
        links([0, 1, 10, 11], objective="highest"),
        replace(links([0, 1, 10, 11]), allowed={}),
    ):
        rejected("in pairs", other, proof)
    rejected("in pairs", links([0, 1, 10, 11]), proof | {"paired": 1})
