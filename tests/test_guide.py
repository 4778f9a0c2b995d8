"""The guide's jobs give the answers that it prints, and those answers are right."""

import re
import shlex
from itertools import combinations, permutations, product
from pathlib import Path

import pytest

import capverify

ROOT = Path(__file__).parents[1]
JOBS = (ROOT / "docs" / "guide.md").read_text(encoding="utf-8").split("\n## ")[1:]


@pytest.mark.parametrize("number", range(5))
def test_a_job_runs_in_an_empty_folder(number, cli, capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed, answers = [], 0
    for language, text in re.findall(r"```(\w+)\n(.*?)```", JOBS[number], re.DOTALL):
        if language == "sh":
            words = shlex.split(text, comments=True)[1:]
            run = cli(*words, "--time-limit", 600)
            assert (run.code, run.err) == (int("exit code 1" in text), "")
            assert all(Path(word).is_file() for word in words if re.search(r"\.[a-z]+$", word))
            printed = run.out.splitlines()
        elif language == "python":
            exec(text, {})
            printed = capfd.readouterr().out.splitlines()
        else:
            if language != "text":
                (file,) = re.findall(r"\(\.\./(instances/[\w.-]+)\)", JOBS[number])
                printed = (ROOT / file).read_text(encoding="utf-8").splitlines()
            assert [line for line in text.splitlines() if line not in printed] == []
            answers += language == "text"
    assert answers


def test_only_one_plan_lets_three_pilots_stay():
    race = capverify.read("drone-race")
    old = [race.channel_names[name] for name in ("R3", "R4", "R6", "R7")]
    near = [
        plan
        for moved in range(4)
        for new, eli in product(race.allowed[moved], race.allowed[4])
        for plan in [(*old[:moved], new, *old[moved + 1 :], eli)]
        if all(abs(a - b) >= 37 for a, b in combinations(plan, 2))
        and all(abs(2 * a - b - c) >= 12 for a, b, c in permutations(plan, 3))
    ]
    assert near == [(5732, 5658, 5843, 5880, 5780)]


def test_no_other_choice_of_access_points_costs_as_little():
    wifi, costs = capverify.read("conference-wifi"), {}
    for plan in product((None, 1, 6, 11), repeat=8):
        if all(plan[u] is None or plan[u] != plan[v] for u, v in wifi.separations):
            off = [v for v in range(8) if plan[v] is None]
            costs[tuple(wifi.cells[v] for v in off)] = sum(wifi.priorities.get(v, 1) for v in off)
    assert [off for off, cost in costs.items() if cost <= 2] == [("Hall-Rear", "Foyer")]


def test_three_microphones_fit_the_edge_by_spacing_alone():
    stage = capverify.read("stage-microphones")
    edge = stage.allowed[stage.index["Spare"]]
    spaced = [(a, b, c) for a, b, c in combinations(edge, 3) if min(b - a, c - b) >= 350]
    assert spaced
    assert all(abs(2 * b - a - c) < 100 for a, b, c in spaced)


def test_the_warning_about_intermodulation_is_earned():
    rules = {"unit": "MHz", "all_pairs": 0.35, "allowed": [470 + k / 20 for k in range(40)]}
    naive = capverify.solve(capverify.Instance.build({"Choir": 4}, **rules), time_limit=600)
    mixing = [{"products": ["2a-b"], "spacing": 0.1}]
    real = capverify.Instance.build({"Choir": 4}, intermodulation=mixing, **rules)
    assert (naive.status, capverify.certify(real, naive.plan).valid) == ("optimal", False)
