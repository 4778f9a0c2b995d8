"""COST 259 scenarios and assignments, against the rules applied carrier by carrier."""

from itertools import combinations, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from capverify import InputError, convert, read, read_plan, write_plan
from capverify.formats.source import load
from tests.formats.helpers import quietly, refusal, saved, with_notices

GENERAL = """FORMAT { TYPE SCENARIO; VERSION 1.0; }
GENERAL_INFORMATION {
  SCENARIO_ID Valley; ANNOTATION |Made up; with { and #|;
  SPECTRUM (3, 14); GLOBALLY_BLOCKED_CHANNELS 8 9;
  CO_SITE_SEPARATION 2; DEFAULT_CO_CELL_SEPARATION 3;
  HANDOVER_SEPARATION 2 1 2 1; # by role
  DEMAND_MODEL ABSOLUTE;
}
"""
SCENARIO = f"""{GENERAL}CELLS {{
  1 {{ Hill; 1; 2; LBC 3 4; }}
  2 {{ Hill; 2; 1; }}
  3 {{ Ford; 1; 3; }}
}}
CELL_RELATIONS {{
  1 3 {{ H 1; DA 0.5 0.2; }}
  3 2 {{ DA 0.3 0.1; }}
}}
"""


def assignment(cells):
    return f"FORMAT {{ TYPE ASSIGNMENT; VERSION 1.0; }}\nCELLS {{\n{cells}\n}}\n"


@given(
    cells=st.lists(st.tuples(st.sampled_from("AB"), st.integers(0, 3)), min_size=3, max_size=3),
    handover=st.lists(st.integers(0, 4), min_size=4, max_size=4),
    relations=st.dictionaries(
        st.sampled_from(list(permutations(range(3), 2))),
        st.tuples(st.booleans(), st.none() | st.integers(0, 3)),
    ),
)
def test_every_two_carriers_get_their_separation(tmp_path_factory, cells, handover, relations):
    text = GENERAL.replace("2 1 2 1", " ".join(map(str, handover))) + "CELLS {"
    text += "".join(f"{c} {{ {site}; 1; {demand}; }}" for c, (site, demand) in enumerate(cells))
    text += "} CELL_RELATIONS {"
    for (a, b), (hands, own) in relations.items():
        text += f"{a} {b} {{ {'H 1;' * hands} {'' if own is None else f'S {own};'} }}"
    instance = read(saved(tmp_path_factory.getbasetemp(), "net.scen", text + "}"))

    def index(cell, carrier):
        return instance.index.get(
            f"{cell}/{'TCH' if carrier else 'BCCH'}", instance.index.get(str(cell))
        )

    carriers = [(c, k) for c, (_, demand) in enumerate(cells) for k in range(demand)]
    assert sum(instance.demands) == len(carriers)
    for (a, i), (b, j) in combinations(carriers, 2):
        usual, given = [2 * (cells[a][0] == cells[b][0])], []
        for pair, role in (((a, b), 2 * bool(i) + bool(j)), ((b, a), 2 * bool(j) + bool(i))):
            hands, own = relations.get(pair, (False, None))
            usual.append(handover[role] * hands)
            given += [] if own is None else [own]
        assert instance.separation(index(a, i), index(b, j)) == (
            3 if a == b else max(given or usual)
        )


def test_the_band_and_the_interference(tmp_path):
    path = saved(tmp_path, "net.txt", SCENARIO)
    instance, [notice] = with_notices(read, path)
    assert instance.cells == ("1", "2", "3/BCCH", "3/TCH")
    assert instance.allowed[0] == (5, 6, 7, 10, 11, 12, 13, 14)
    assert "4 interference rating(s) of up to 0.5 are left out" in notice
    for threshold, expected in ((0.6, [1, 0]), (0.3, [1, 1]), (0.2, [2, 1]), (0.1, [2, 2])):
        instance = quietly(read, path, threshold=threshold)
        assert [instance.separation(u, len(instance.cells) - 1) for u in (0, 1)] == expected
    path.write_text(SCENARIO.replace("DEMAND_M", "MAXIMAL_TOLERABLE_INTERFERENCE 0.25; DEMAND_M"))
    assert quietly(read, path).separation(1, 3) == 1


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("ABSOLUTE", "TRAFFIC", 7, "DEMAND_MODEL ABSOLUTE"),
        ("VERSION 1.0", "VERSION 2", 1, "only 1 is read"),
        ("SPECTRUM (3, 14);", "", 2, "SPECTRUM is missing"),
        ("LBC 3 4", "HOPPING 3", 10, 'unknown field "HOPPING"'),
        ("2; 1; }", "2; 1 }", 11, 'Is a ";" missing?'),
        ("3 2 {", "3 4 {", 16, 'unknown cell "4"'),
        ("3 2 {", "1 3 {", 16, "is repeated"),
        ("0.1; }\n}", "0.1; }", 14, "cut short"),
    ],
)
def test_refusals(tmp_path, old, new, line, cause):
    message = refusal(saved(tmp_path, "net.scen", SCENARIO.replace(old, new)))
    assert message.startswith(f", line {line}:")
    assert cause in message


def test_assignments_keep_the_order_of_carriers(tmp_path):
    instance = quietly(read, saved(tmp_path, "net.scen", SCENARIO))
    given = saved(tmp_path, "a.ass", assignment("1 { (7,0) (-,+); } 3 { (14,+) (3,+) (6,+); }"))
    plan = read_plan(given, instance)
    assert plan == {"1": [7], "2": [], "3/BCCH": [14], "3/TCH": [3, 6]}
    assert read_plan(saved(tmp_path, "a.json", '{"1": 7, "3": [14, 6, 3]}'), instance) == plan
    write_plan(tmp_path / "b.ass", plan, instance)
    assert "3 { (14,+) (3,+) (6,+); }" in (tmp_path / "b.ass").read_text()
    assert read_plan(tmp_path / "b.ass", instance) == plan
    assert quietly(load, instance, from_plan=given).presets == {0: (7,)}
    given.write_text(assignment("3 { (-,+) (3,+); }"))
    assert read_plan(given, instance)["3/TCH"] == [3]
    assert "is a plan" in refusal(given)


def test_the_order_is_not_lost_without_the_scenario(tmp_path):
    given = saved(tmp_path, "a.ass", assignment("3 { (14,+) (3,+); }"))
    assert read_plan(given) == {"3": [3, 14]}
    with pytest.raises(InputError, match="--instance"):
        convert(given, tmp_path / "a.csv")


@given(plan=st.dictionaries(st.sampled_from("AB12"), st.lists(st.integers(0, 99)).map(sorted)))
def test_assignments_round_trip(tmp_path_factory, plan):
    path = tmp_path_factory.getbasetemp() / "plan.ass"
    write_plan(path, plan)
    assert read_plan(path) == plan


@pytest.mark.parametrize(("name", "carriers"), [("Tiny", 12), ("K", 267), ("Swisscom", 310)])
def test_public_scenarios(public_data, name, carriers):
    assert sum(quietly(read, public_data / "cost259" / f"{name}.scen").demands) == carriers
