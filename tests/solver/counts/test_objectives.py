from itertools import combinations

import pytest

from capverify import Instance, certify, check, solve
from tests.exhaustive import least, random_question

COUNTS = ("dropped", "changes", "distinct")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("objective", COUNTS)
def test_the_race_agrees_with_brute_force(objective):
    for seed in range(15):
        instance = random_question(seed, objective)
        solution = solve(instance, jobs=1)
        assert (solution.value, solution.lower_bound) == (least(instance),) * 2, seed
        assert check(solution.certificate, instance).status == solution.status


def test_a_pigeonhole_is_counted_and_not_searched():
    """Only 14 of 30 fit, and those of the highest priority stay."""
    cells = range(30)
    race = Instance.build(
        dict.fromkeys(cells, 1),
        all_pairs=3,
        allowed=dict.fromkeys(cells, range(40)),
        priorities={cell: 1 + cell for cell in cells},
    )
    solution = solve(race, objective="dropped", jobs=1)
    assert (solution.status, solution.value) == ("optimal", sum(range(1, 17)))
    assert solution.dropped == {str(cell): 1 for cell in range(16)}


@pytest.mark.parametrize(
    ("options", "best", "worse"),
    [
        ({"objective": "dropped"}, {"a": [0], "b": [2], "c": [0]}, {"a": [0]}),
        ({"objective": "distinct"}, {"a": [0], "b": [2], "c": [0]}, {"a": [0], "b": [3], "c": [1]}),
        (
            {"from_plan": {"a": [0], "b": [1], "c": [1]}},
            {"a": [0], "b": [3], "c": [1]},
            {"a": [3], "b": [0], "c": [2]},
        ),
    ],
)
def test_certify(options, best, worse):
    path = Instance.build(
        dict.fromkeys("abc", 1),
        {("a", "b"): 2, ("b", "c"): 2},
        allowed=dict.fromkeys("abc", range(4)),
    )
    optimal, beaten = (certify(path, plan, jobs=1, **options) for plan in (best, worse))
    assert (optimal.status, beaten.status) == ("optimal", "suboptimal")
    assert beaten.lower_bound == beaten.solution.value == optimal.value < beaten.value


def test_duplex_links_use_an_even_number_of_channels():
    """The near ends of 13 links all conflict. That alone would allow 13 channels."""
    near, far = ([f"{end}{i}" for i in range(13)] for end in "nf")
    links = Instance.build(
        dict.fromkeys(near + far, 1),
        dict.fromkeys(combinations(near, 2), 1),
        allowed=[*range(20), *range(100, 120)],
        distances=dict.fromkeys(zip(near, far, strict=True), 100),
    )
    solution = solve(links, objective="distinct", jobs=1)
    assert (solution.status, solution.value) == ("optimal", 14)
