"""A planner's single file: the network, the odd extra table and the plan on air."""

import openpyxl
import pytest

from capverify import read, read_plan
from tests.formats.helpers import quietly, refusal, saved

RACE = """Pilot,Supported channels,{on_air}
Ann,R1-R3,R3
Ben,R1 R2,R2
Cy,R1-R3,

Channel,Frequency (MHz)
R1,5658
R2,5695
R3,5732

all pairs,30 MHz
"""
SURVEY = "AP,A,B,C\nA,,-60,-90\nB,-61,,-70\nC,,-70,\n\nband,1 6\nthreshold,-75\n"


def test_the_channels_on_air_are_refused_with_the_way_to_set_them_aside(tmp_path):
    message = refusal(saved(tmp_path, "net.csv", RACE.format(on_air="Current channel")))
    assert 'put "# " before "Current channel"' in message


def test_a_network_with_several_tables_is_its_own_plan(tmp_path):
    path = saved(tmp_path, "net.csv", RACE.format(on_air="# Current channel"))
    network = quietly(read, path)
    assert network.allowed[1] == (5658, 5695)
    assert quietly(read_plan, path, network) == {"Ann": [5732], "Ben": [5695], "Cy": []}


def test_a_sheet_of_settings_is_not_taken_for_the_plan(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Cell", "TRX", "# BCCH", "# TCH"], ["A", 2, 1, 4], ["B", 1, 7]):
        book.active.append(row)
    settings = book.create_sheet("Settings")
    for row in (["band", "1-9"], ["all pairs", 2], ["co-cell", 3]):
        settings.append(row)
    book.save(path := tmp_path / "net.xlsx")
    assert quietly(read_plan, path, quietly(read, path)) == {"A": [1, 4], "B": [7]}


@pytest.mark.parametrize("on_air", ["# Current channel", "Current channel", "# BCCH"])
def test_the_channels_on_air_yield_to_a_plan_beside_them(tmp_path, on_air):
    path = saved(tmp_path, "plan.csv", f"cell,channel,{on_air}\nA,1,5\nB,3,7\n")
    assert quietly(read_plan, path) == {"A": [1], "B": [3]}


def test_they_are_not_read_beside_what_may_be_the_new_plan(tmp_path):
    network = quietly(read, saved(tmp_path, "net.csv", SURVEY))
    path = saved(tmp_path, "plan.csv", "AP,Current channel,Suggested channel\nA,1,6\n")
    assert '"Suggested channel" is the plan' in refusal(path, network)


@pytest.mark.parametrize("heading", ["Priority", "Importance"])
@pytest.mark.parametrize("layout", ["{extra}\n{survey}", "{survey}\n{extra}"])
def test_a_table_may_add_to_some_cells_only(tmp_path, heading, layout):
    text = layout.format(extra=f"AP,{heading}\nB,5\n", survey=SURVEY)
    network = quietly(read, saved(tmp_path, "net.csv", text))
    assert network.cells == ("A", "B", "C")
    assert dict(network.priorities) == {1: 5}


def test_a_stranger_in_such_a_table_is_refused(tmp_path):
    assert "unknown cell" in refusal(saved(tmp_path, "net.csv", f"{SURVEY}\nAP,Priority\nD,5\n"))


def test_neighbours_get_the_separation_that_is_set_for_them(tmp_path):
    text = "Cell,TRX\nA,1\nB,1\nC,1\n\nCell,Neighbour\nA,B\n\nNeighbour separation,2\n"
    assert dict(quietly(read, saved(tmp_path, "net.csv", text)).separations) == {(0, 1): 2}


@pytest.mark.parametrize("station", ["TV 39", "DVB-T2", "Local DTV ch. 39"])
def test_a_broadcaster_is_not_taken_for_a_microphone(tmp_path, station):
    text = f"Mic,Allowed\nA,606-630 MHz\n\nstep,25 kHz\nall pairs,1 MHz\n{station},614-622 MHz\n"
    assert '"blocked,614-622 MHz"' in refusal(saved(tmp_path, "net.csv", text))
