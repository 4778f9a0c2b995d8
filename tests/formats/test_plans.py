import json

import pytest

from capverify import Instance, convert, read_plan, write_plan
from tests.formats.helpers import quietly, refusal, saved, with_notices

NETWORK = Instance.build({"Harbour": 3, "Mill": 2, "Ridge": 0})
PLAN = {"Harbour": [0, 4, 8], "Mill": [2, 6], "Ridge": []}
NUMBERED = Instance.build({"1": 3, "2": 2, "3": 0})
TABLES = [
    "cell,channel\nHarbour,0\nMill,2\nHarbour,8\nHarbour,4\nMill,6\n",
    "Harbour,0\nMill,2\nHarbour,8\nHarbour,4\nMill,6\n",
    "Channel;Site\n0,0;Harbour\n2,0;Mill\n8,0;Harbour\n4,0;Harbour\n6,0;Mill\n",
    "Zelle;Kanal\nHarbour;0\nMill;2\nHarbour;8\nHarbour;4\nMill;6\n",
    "cell,trx,channel,frequency (MHz)\nHarbour,1,0,935.0\nHarbour,2,4,935.8\n"
    "Harbour,3,8,936.6\nMill,1,2,935.4\nMill,2,6,936.2\n",
    "cell,channels\nHarbour,0 4 8\nMill,2 6\nRidge,\n",
    'cell,channels\nHarbour,"0,4,8"\nMill,"2,6"\n',
    'cell,channels\nHarbour,"[0, 4, 8]"\nMill,"[2, 6]"\nRidge,[]\n',
    "cell,channels\nHarbour,0;4;8\nMill,2;6\n",
    "cell;channels\nHarbour;0,4,8\nMill;2,6\n",
    "cell,channels\nHarbour,0,4,8\nMill,2,6\n",
    "Plan for spring\n\nCELL\tDemand\tCh 1\tCh 2\tCh 3\nHarbour\t3\t0\t4\t8\n\nMill\t2\t2.0\t\t6\n",
    "cell,1,2,3\nHarbour,0,4,8\nMill,2,6,\n",
    "Plan for spring\nHarbour,0,4,8\nMill,2,6\nRidge\n",
    "# spring\nHarbour: 0 4 8\nMill: 2, 6\n",
    "cell channel\nHarbour 0\nHarbour 4\nHarbour 8\nMill 2\nMill 6\n",
    "Harbour,Mill,Ridge\n0,2,\n4,6,\n8,,\n",
    "cell,0,2,4,6,8\nHarbour,x,,x,,x\nMill,,x,,x,\n",
    ",0,2,4,6,8\nHarbour,1,0,1,0,1\nMill,0,1,0,1,0\n",
]


@pytest.mark.parametrize("text", TABLES)
def test_long_and_wide_forms(tmp_path, text):
    assert quietly(read_plan, saved(tmp_path, "plan.csv", text), NETWORK) == PLAN
    numbered = text.replace("Harbour", "1").replace("Mill", "2").replace("Ridge", "3")
    plan = quietly(read_plan, saved(tmp_path, "plan.csv", numbered), NUMBERED)
    assert list(plan.values()) == list(PLAN.values())


@pytest.mark.parametrize(
    "text",
    [
        '{"mill": [6, 2.0], "Harbour": [0, 4, 8]}',
        '{"status": "optimal", "plan": {"Harbour": [0, 4, 8], "Mill": [2, 6], "Ridge": []}}',
    ],
)
def test_json(tmp_path, text):
    plan = read_plan(saved(tmp_path, "plan.json", text), NETWORK)
    assert list(plan.items()) == list(PLAN.items())


def test_faults_of_the_plan_itself_are_kept_for_certify(tmp_path):
    path = saved(tmp_path, "plan.csv", "cell,channel\nMill,-3\nMill,5\nMill,5\n")
    assert read_plan(path, NETWORK) == {"Harbour": [], "Mill": [-3, 5, 5], "Ridge": []}


@pytest.mark.parametrize(
    ("name", "text", "place", "cause"),
    [
        ("p.json", '{"Mill": [1],\n"Harbor": [2]}', "line 2 (Harbor)", 'Did you mean "Harbour"?'),
        ("p.json", '{"Mill": [1],\n"Mill": [2]}', "line 2", "also given on line 1"),
        ("p.json", '{"Mill": [1],\n"MILL": [2]}', "line 2 (MILL)", "is repeated"),
        ("p.json", '{"Mill": [1.5]}', "line 1 (Mill)", "whole number"),
        ("p.json", '{"Mill": [true]}', "line 1 (Mill)", "whole number"),
        ("p.json", '{"Mill": [NaN]}', "line 1 (Mill)", "whole number"),
        ("p.json", '{"Mill": [1e30]}', "line 1 (Mill)", "the limit is"),
        ("p.json", '{"status": "unknown", "plan": null}', "line 1 (plan)", "is empty"),
        ("p.csv", "cell,channel\nMill,1\nQuay,2\n", "line 3, column 1", 'unknown cell "Quay"'),
        ("p.csv", "Quay,1\nMill,2\n", "line 1, column 1", 'unknown cell "Quay"'),
        ("p.csv", "Mill,one\nHarbour,2\n", "line 1, column 2", "whole number"),
        ("p.csv", "cell;channel\nMill;2,5\n", "line 2, column 2", "whole number"),
        ("p.csv", "cell,channel\nMill,1\n,2\n", "line 3, column 1", "name is empty"),
        ("p.csv", "Mill,1,4\nHarbour,2\nMill,7,9\n", "line 3, column 1", "is repeated"),
        ("p.csv", "cell,power,height\nMill,1,4\n", "line 1", "no column is known"),
    ],
)
def test_refusals(tmp_path, name, text, place, cause):
    message = refusal(saved(tmp_path, name, text), NETWORK)
    assert message.startswith(f", {place}:")
    assert cause in message


def test_a_name_that_fits_two_cells_is_refused(tmp_path):
    twins = Instance.build({"ab": 1, "AB": 1})
    assert read_plan(saved(tmp_path, "p.csv", "ab,1\nAB,2\n"), twins) == {"ab": [1], "AB": [2]}
    assert 'may be "ab" or "AB"' in refusal(saved(tmp_path, "p.csv", "Ab,1\n"), twins)


RACE = Instance.build(
    {"Ann": 1, "Bo": 2}, unit="MHz", channels={"R1": 5658, "Race 2": 5695.5}, all_pairs=30
)
HEAT = {"Ann": [5658], "Bo": [5695.5, 5800]}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.csv", "cell,channel\nAnn,R1\nBo,race 2\nBo,5800\n"),
        ("p.csv", "Ann,R1\nBo,Race 2,5.8 GHz\n"),
        ("p.csv", "pilot,frequencies (GHz)\nAnn,5.658\nBo,5.6955 5.8\nTotal,3\n"),
        ("p.csv", "pilot,frequency 1,frequency 2\n,kHz,kHz\nAnn,5658000\nBo,5695500,5800000\n"),
        ("p.csv", "All frequencies in GHz\nAnn,5.658\nBo,5.6955,5.8\n"),
        ("p.csv", "cell;channel;frequency (MHz)\nAnn;R1;5658\nBo;Race 2;5695,5\nBo;;5800\n"),
        ("p.json", '{"Ann": "R1", "Bo": [5695.5, 5800.0]}'),
        ("p.json", '{"unit": "GHz", "plan": {"Ann": [5.658], "Bo": [5.6955, 5.8]}}'),
    ],
)
def test_decimals_units_and_names(tmp_path, name, text):
    assert quietly(read_plan, saved(tmp_path, name, text), RACE) == HEAT


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cell,channel\nAnn,R9\n", "one of R1, Race 2"),
        ("cell,channel,frequency\nAnn,R1,5695.5\n", '"R1" is not "5695.5"'),
        ("cell,frequency (THz)\nAnn,1\n", "cannot be converted"),
        ("cell,ARFCN\nAnn,12\n", "the network is in MHz"),
    ],
)
def test_refusals_in_a_unit(tmp_path, text, cause):
    assert cause in refusal(saved(tmp_path, "p.csv", text), RACE)


def test_a_row_of_totals_is_skipped_unless_a_cell_has_its_name(tmp_path):
    path = saved(tmp_path, "p.csv", "cell,channel 1,channel 2\nMill,2,6\nTotal,1,1\n")
    plan, [notice] = with_notices(read_plan, path, NETWORK)
    assert (plan["Mill"], "row of totals" in notice) == ([2, 6], True)
    assert read_plan(path, Instance.build({"Mill": 2, "Total": 2}))["Total"] == [1, 1]


def test_a_written_plan_shows_its_unit_and_names_and_keeps_the_unit(tmp_path):
    write_plan(tmp_path / "p.csv", {"Ann": "R1", "Bo": (5800, 5695.5)}, RACE)
    assert (tmp_path / "p.csv").read_text().splitlines() == [
        *("cell,frequency (MHz),channel name", "Ann,5658,R1", "Bo,5695.5,Race 2", "Bo,5800,")
    ]
    quietly(convert, tmp_path / "p.csv", tmp_path / "p.json")
    assert json.loads((tmp_path / "p.json").read_text()) == {"unit": "MHz", "plan": HEAT}


def test_a_plan_has_standard_output_to_itself(tmp_path, cli):
    run = cli("assign", "five-towns", "--plan", "/dev/stdout")
    assert "span" in run.err
    plan = read_plan(saved(tmp_path, "p", run.out), "five-towns")
    assert plan == cli("assign", "five-towns", "--plan", "/dev/stdout", "--json").json["plan"]


def test_a_channel_shows_all_its_names(tmp_path):
    instance = Instance.build({"Ann": 1}, unit="MHz", channels={"R7": 5880, "F8": 5880})
    write_plan(tmp_path / "p.csv", {"Ann": "F8"}, instance)
    assert "Ann,5880,R7/F8" in (tmp_path / "p.csv").read_text()
    for path in (tmp_path / "p.csv", saved(tmp_path, "q.csv", "Ann,R7/F8\n")):
        assert read_plan(path, instance) == {"Ann": [5880]}


@pytest.mark.parametrize(
    ("name", "text"),
    [("p.csv", "cell,channel\nGone,\nMill,1\n"), ("p.json", '{"Gone": [], "Mill": 1}')],
)
def test_an_unknown_cell_without_channels_is_passed_over(tmp_path, name, text):
    plan, [notice] = with_notices(read_plan, saved(tmp_path, name, text), NETWORK)
    assert (plan["Mill"], '"Gone"' in notice) == ([1], True)
