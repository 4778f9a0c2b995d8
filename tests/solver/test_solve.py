"""`solve` against brute force and published optima."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

import capverify
from capverify import InputError, Instance
from capverify.model.plan import indexed, is_valid
from capverify.prices.checked import best_price_bound
from tests.oracle import optimum, random_instance

# A method that crashes only drops out, so its notice has to fail the test.
pytestmark = pytest.mark.filterwarnings("error:.*dropped out")


def assert_certified(solution, best):
    instance = solution.instance
    assert solution.status == ("infeasible" if best is None else "optimal")
    assert solution.lower_bound == best
    verdict = capverify.check(solution.certificate, instance)
    assert (verdict.accepted, verdict.status) == (True, solution.status)
    if best is not None:
        assert is_valid(instance, indexed(instance, solution.plan))
        assert (solution.span if instance.objective == "span" else solution.highest) == best


@pytest.mark.parametrize("method", ["auto", "sat"])
@pytest.mark.parametrize("constraints", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_equals_brute_force(seed, constraints, method):
    instance = random_instance(seed, constraints)
    assert_certified(capverify.solve(instance, method=method, jobs=1), optimum(instance))


@pytest.mark.parametrize("method", ["smt", "ip"])
@pytest.mark.parametrize("seed", range(10))
def test_engines_state_their_own_optimum_beside_the_proof(seed, method):
    instance = random_instance(seed, constraints=seed % 2)
    solution = capverify.solve(instance, method=method, jobs=1 + seed // 5)
    assert_certified(solution, optimum(instance))
    assert solution.to_dict()["solver_value"] == optimum(instance)


@pytest.mark.parametrize("seed", range(100))
def test_prices_lie_between_the_obvious_bound_and_brute_force(seed):
    instance = random_instance(seed)
    chain = max((w - 1) * c for w, c in zip(instance.demands, instance.cosite, strict=True))
    assert chain <= best_price_bound(instance, 60)[0] <= optimum(instance)


def test_a_clique_with_too_many_states_is_priced_with_capped_separations():
    cells = [str(i) for i in range(70)]
    pairs = {(a, b): 3 if int(a) % 7 == int(b) % 7 else 1 for a, b in combinations(cells, 2)}
    clique = Instance.build(dict.fromkeys(cells, 2), pairs, cosite=6)
    assert_certified(capverify.solve(clique, jobs=1, time_limit=600), 139)


@pytest.mark.parametrize(
    ("number", "span"), list(enumerate([426, 426, 257, 252, 239, 179, 855, 524, 1713], 1))
)
def test_philadelphia(number, span):
    assert_certified(capverify.solve(f"philadelphia-p{number}", jobs=1, time_limit=600), span)


@pytest.mark.parametrize("seed", range(6))
def test_huge_separations_with_no_common_unit(seed):
    """Too wide for SAT and for local search. The states depend on the separations' ratios only."""
    rng = random.Random(seed)
    pairs = {pair: rng.randint(4 * 10**6, 10**7) for pair in combinations("abcd", 2)}
    instance = Instance.build(dict(zip("abcd", (2, 2, 1, 1), strict=True)), pairs, cosite=7_000_003)
    assert_certified(capverify.solve(instance, jobs=1), optimum(instance))


def test_too_many_states_leave_a_gap_around_the_optimum():
    rng = random.Random(2)
    pairs = {pair: rng.randint(10**6, 10**7) for pair in combinations("abcd", 2)}
    instance = Instance.build(dict(zip("abcd", (2, 2, 1, 1), strict=True)), pairs, cosite=7_000_003)
    solution = capverify.solve(instance, jobs=1, time_limit=1)
    assert solution.lower_bound <= optimum(instance) <= solution.span


@pytest.mark.parametrize("method", ["auto", "sat", "smt", "ip"])
def test_the_lowest_allowed_channel_is_a_bound(method):
    bands = {"a": [5, 6], "b": [5, 9]}
    instance = Instance.build({"a": 1, "b": 1}, allowed=bands, objective="highest")
    assert_certified(capverify.solve(instance, method=method, jobs=1), 5)


def test_an_odd_cycle_is_priced_whole():
    cells = [str(i) for i in range(9)]
    ring = {(cells[i - 1], cells[i]): 1 for i in range(9)}
    assert_certified(capverify.solve(Instance.build(dict.fromkeys(cells, 7), ring), jobs=1), 15)


def test_one_core_and_one_seed_give_one_certificate():
    first, again, other = (
        capverify.solve("philadelphia-p4", jobs=1, seed=seed, time_limit=600) for seed in (3, 3, 4)
    )
    assert first.certificate == again.certificate
    assert first.plan != other.plan


def test_separations_in_kilohertz_give_the_same_plan_scaled():
    p1 = capverify.read("philadelphia-p1")
    in_khz = replace(
        p1,
        cosite=tuple(25 * c for c in p1.cosite),
        separations={pair: 25 * c for pair, c in p1.separations.items()},
    )
    assert_certified(capverify.solve(in_khz, jobs=1), 25 * 426)
    raster = tuple(range(890_212, 890_212 + 25 * 500, 25))
    banded = replace(in_khz, allowed=dict.fromkeys(range(21), raster), objective="highest")
    assert_certified(capverify.solve(banded, jobs=1), 890_212 + 25 * 426)


def test_a_band_too_narrow_for_real_demands_is_refuted_by_prices():
    p1 = capverify.read("philadelphia-p1")
    solution = capverify.solve(replace(p1, allowed=dict.fromkeys(range(21), tuple(range(426)))))
    assert_certified(solution, None)
    assert len(solution.bottleneck) < 10


def test_an_infeasible_network_names_a_minimal_set_of_cells():
    cells = [f"c{i}" for i in range(20)]
    pairs = {(cells[i], cells[i + 1]): 1 for i in range(19)} | {("c5", "c9"): 1}
    solution = capverify.solve(
        Instance.build(dict.fromkeys(cells, 1), pairs, allowed={c: [1, 2] for c in cells}),
        method="sat",
        jobs=1,
    )
    assert_certified(solution, None)
    assert solution.bottleneck == ("c5", "c6", "c7", "c8", "c9")


@pytest.mark.parametrize("seed", range(20))
def test_max_span_gives_a_plan_or_a_proof(seed):
    instance = replace(random_instance(seed, constraints=seed % 2), objective="span")
    best = optimum(instance)
    for limit in [5] if best is None else {max(best - 1, 0), best}:
        solution = capverify.solve(instance, max_span=limit, jobs=1)
        assert solution.fits == (best is not None and best <= limit)
        assert solution.span <= limit if solution.fits else solution.status == "infeasible"
        assert capverify.check(solution.certificate).status == solution.status


def test_no_cells():
    assert_certified(capverify.solve(Instance.build({})), 0)


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"jobs": 0},
        {"method": "guess"},
        {"max_span": -1},
        {"max_span": 5, "objective": "highest"},
        {"objective": "lowest"},
    ],
)
def test_bad_options(options):
    with pytest.raises(InputError):
        capverify.solve("philadelphia-p1", **options)


@pytest.mark.parametrize(
    ("name", "options", "best"),
    [
        ("geom/GEOM20b.col", {}, 43),
        ("geom/GEOM80a.col", {"unit_demand": True}, 62),
        ("geom/GEOM40b.col", {"unit_demand": True}, 32),
        ("colouring/myciel4.col", {}, 4),
        ("celar/graph05", {"objective": "highest"}, None),
    ],
)
def test_public_instances(public_data, name, options, best):
    assert_certified(capverify.solve(public_data / name, time_limit=600, **options), best)
