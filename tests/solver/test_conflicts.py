from itertools import combinations

import pytest

from capverify import Instance, solve
from tests.exhaustive import least, random_question


def stages(*sizes, channels=None):
    """Cliques that do not hear each other, each cell 2 from the others of its own."""
    groups = [[f"{i}.{k}" for k in range(size)] for i, size in enumerate(sizes)]
    cells = [cell for group in groups for cell in group]
    return Instance.build(
        dict.fromkeys(cells, 1),
        {pair: 2 for group in groups for pair in combinations(group, 2)},
        allowed=channels and dict.fromkeys(cells, range(channels)),
    )


def stage_sizes(solution):
    cells = [cell for conflict in solution.conflicts for cell in conflict]
    assert len(cells) == len(set(cells))
    assert all(len({cell[0] for cell in conflict}) == 1 for conflict in solution.conflicts)
    return sorted((conflict[0][0], len(conflict)) for conflict in solution.conflicts)


@pytest.mark.parametrize("objective", ["span", "distinct"])
def test_every_overfull_stage_is_named_with_as_few_cells_as_will_do(objective):
    solution = solve(stages(4, 3, 9, channels=5), objective=objective, jobs=1)
    assert stage_sizes(solution) == [("0", 4), ("2", 4), ("2", 4)]
    assert solution.to_dict()["conflicts"] == list(map(list, solution.conflicts))
    assert "--objective dropped" in solution.summary()


def test_conflicts_within_a_largest_span():
    solution = solve(stages(4, 3, 5), max_span=5, jobs=1)
    assert stage_sizes(solution) == [("0", 4), ("2", 4)]
    assert solution.summary().count("do not fit by themselves") == 2


def test_a_conflict_holds_the_presets_that_cause_it():
    network = Instance.build(
        dict.fromkeys("abcde", 1),
        {("a", "b"): 3, ("c", "d"): 3, ("d", "e"): 1},
        allowed={"b": [1, 2], "d": [4, 6]},
        presets={"a": [0], "c": [5]},
    )
    assert sorted(solve(network, jobs=1).conflicts) == [("a", "b"), ("c", "d")]


def test_each_conflict_has_no_plan_by_brute_force():
    hopeless = [q for q in map(random_question, range(100, 160)) if least(q) is None]
    assert len(hopeless) > 5
    for instance in hopeless[:12]:
        conflicts = solve(instance, jobs=1).conflicts
        assert conflicts
        for cells in conflicts:
            assert least(instance.restricted([instance.index[cell] for cell in cells])) is None


def test_the_summary_lists_each_disjoint_conflict_once():
    solution = solve(stages(9, 9, channels=5), jobs=1)
    rows = [line.split()[0] for line in solution.summary().splitlines()]
    assert rows.count("conflict") == len(solution.conflicts) == 4


def test_an_undecided_band_points_to_what_fits():
    network = Instance.build(
        dict.fromkeys("abcdefghijklmnop", 1),
        all_pairs=1,
        allowed=range(150),
        intermodulation=[{"products": ["2a-b", "a+b-c"], "spacing": 1}],
    )
    solution = solve(network, jobs=1, time_limit=0.3)
    assert solution.status == "unknown"
    assert "--objective dropped" in solution.summary()


def test_the_summary_says_which_way_priorities_count():
    network = Instance.build(
        {"a": 2, "b": 1, "c": 1}, all_pairs=1, allowed=[0], priorities={"a": 2, "c": 5}
    )
    summary = solve(network, objective="dropped", jobs=1).summary()
    assert "optimal, dropped 5" in summary
    assert "priorities from 1 (cheapest to drop) to 5" in summary
    assert "a (2 of 2; costs 4), b\n" in summary
