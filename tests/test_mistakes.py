"""Slips that planners make, and what the commands say to them."""

import datetime
from pathlib import Path
from unittest.mock import Mock

import openpyxl
import pytest

from capverify import InputError, Instance, check, read, solve
from capverify.formats.tables import delimited

NETWORK = "cell,demand,cosite,allowed\nA,2,2,1..6\nB,1,2,1..6\n\nfrom,to,separation\nA,B,1\n"
PLAN = "cell,channel\nA,1\nA,3\nB,2\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("net.csv").write_text(NETWORK)
    Path("plan.csv").write_text(PLAN)
    Path("link.csv").symlink_to("net.csv")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve net.csv --plan net.csv", "is also an input"),
        ("solve net.csv --plan link.csv", "is also an input"),
        ("solve net.csv -o ./net.csv", "is also an input"),
        ("certify net.csv plan.csv -o plan.csv", "is also an input"),
        ("certify net.csv plan.csv --plan plan.csv", "is also an input"),
        ("assign net.csv --plan net.csv", "is also an input"),
        ("convert net.csv net.csv", "is also an input"),
        ("convert plan.csv net.csv --instance net.csv", "is also an input"),
        ("lattice apply tiling.json net.csv --plan net.csv", "is also an input"),
        ("solve net.csv -o same.csv --plan ./same.csv", "two outputs"),
        ("solve net.csv -o out.csv", "use --plan"),
        ("solve plan.csv", "Is this a plan?"),
        ("certify plan.csv net.csv", "Give the instance first"),
        ("solve net.csv --jobs 0", "--jobs"),
        ("solve net.csv --time-limit 1m", "--time-limit"),
        ("report . -o all.html", "holds no .capcert"),
    ],
)
def test_refusals_keep_the_files(cli, command, message):
    run = cli(*command.split(), "--json")
    assert run.code == 2
    assert message in run.json["error"]
    assert (Path("net.csv").read_text(), Path("plan.csv").read_text()) == (NETWORK, PLAN)


@pytest.mark.parametrize(
    "title", ["Blocked: 2 3 4", "blocked 2..4", "Objective: highest", "Channels 2..4 are blocked"]
)
def test_a_setting_written_as_a_title_is_read_or_refused(cli, title):
    Path("net.csv").write_text(f"{title}\n{NETWORK}")
    run = cli("convert", "net.csv", "net.toml")
    if title.endswith("are blocked"):
        assert f'line 1: "{title}" may be a constraint' in run.err
    elif title.startswith("Objective"):
        assert read("net.toml").objective == "highest"
    else:
        assert read("net.toml").allowed[0] == (1, 5, 6)


def test_a_sheet_without_a_table_gets_a_note(cli):
    cli("convert", "net.csv", "net.xlsx")
    book = openpyxl.load_workbook("net.xlsx")
    book.create_sheet("About")["A1"] = "Drawn up in spring"
    book.save("net.xlsx")
    assert "the sheet is passed over" in cli("convert", "net.xlsx", "net.toml").err


@pytest.mark.parametrize("value", [datetime.date(2027, 1, 6), "06-Jan", "Jan-30"])
def test_a_range_that_became_a_date(cli, value):
    book = openpyxl.Workbook()
    for row in [["cell", "allowed"], ["A", value], [], ["from", "to", "separation"], ["A", "A", 1]]:
        book.active.append(row)
    book.save("net.xlsx")
    assert "write 1..12" in cli("solve", "net.xlsx").err


@pytest.mark.parametrize(
    ("presets", "cause"),
    [([9], '"A" may not use channel 9'), ([1, 2], "are 1 apart and need at least 3")],
)
def test_presets_that_cannot_stand_are_named(presets, cause):
    instance = Instance.build({"A": 2}, cosite=3, allowed={"A": range(6)}, presets={"A": presets})
    assert cause in solve(instance).summary()


@pytest.mark.parametrize("allowed", [5, {"A": "1-5"}, {"A": 5}])
def test_channels_in_the_wrong_shape(allowed):
    with pytest.raises(InputError, match="give channels by cell"):
        Instance.build({"A": 2}, allowed=allowed)


def test_a_plan_file_that_is_not_written_is_named(cli):
    assert "plan.csv was not written" in cli("solve", "crowded-band", "--plan", "plan.csv").out


def test_a_band_certificate_checks_against_an_instance_that_minimises_the_highest(cli):
    cli("solve", "duplex-links", "--max-span", 50, "-o", "a.capcert")
    command = "check", "a.capcert", "--instance", "duplex-links"
    assert "check it with --objective span" in cli(*command).out
    assert cli(*command, "--objective", "span").code == 0


def test_a_forgotten_unit_demand(cli):
    cli("solve", "net.csv", "--unit-demand", "-o", "a.capcert")
    run = cli("check", "a.capcert", "--instance", "net.csv")
    assert run.code == 1
    assert "--unit-demand" in run.out


def test_another_network_is_rejected_though_it_cannot_have_unit_demands():
    other = Instance.build({"A": 2}, presets={"A": [1, 5]})
    assert "another network" in check(solve("net.csv").certificate, other).reason


def test_a_table_that_cannot_be_parsed_is_tried_once(monkeypatch):
    parser = Mock(wraps=delimited.read_delimited)
    monkeypatch.setattr(delimited, "read_delimited", parser)
    Path("net.csv").write_text('cell,demand\n"A,2\n')
    with pytest.raises(InputError, match="a quote is not closed"):
        read("net.csv")
    assert parser.call_count == 1


def test_a_batch_beside_an_open_workbook_is_reported_by_its_folder(cli):
    Path("nets").mkdir()
    Path("nets/net.csv").write_text(NETWORK)
    Path("nets/~$net.xlsx").write_bytes(b"\x05owner")
    assert cli("batch", "nets", "-o", "out", "--jobs", 1).code == 0
    assert len(cli("report", "out", "-o", "all.html", "--json").json["certificates"]) == 1
