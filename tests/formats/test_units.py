"""Frequencies, named channels and one separation for all pairs."""

from pathlib import Path

import pytest

from capverify import InputError, Instance, assign, bounds, convert, export, lattice, read
from tests.formats.helpers import quietly, refusal, saved, with_notices

RASTER = [470 + k / 4 for k in range(9)]
MICROPHONES = Instance.build({"A": 1, "B": 1}, {("A", "B"): 0.35}, unit="MHz", allowed=RASTER)
CELLS = "name,allowed (MHz)\nA,470..472/0.25\nB,470..472/0.25\n"
PAIRS = "\nfrom,to,separation (kHz)\nA,B,350\n"


@pytest.mark.parametrize(
    "text",
    [
        CELLS + PAIRS,
        CELLS + "\nfrom,to,separation\nA,B,0.35\n",
        CELLS + "\nfrom,to,separation\nA,B,350 kHz\n",
        CELLS + "\nfrom,to,separation\n,,kHz\nA,B,350\n",
        CELLS + "\nfrom,to,Min. spacing in Hz\nA,B,350000\n",
        CELLS + "\nfrom,to,sep_GHz\nA,B,3.5e-4\n",
        CELLS + "\nSeparation matrix (kHz)\n,A,B\nA,,350\nB,350,\n",
        CELLS + "\nkHz,A,B\nA,0,350\nB,350,0\n",
        CELLS + "\n,A,B\nA,,350 kHz\nB,0.35 MHz,\n",
        CELLS.replace("(MHz)", "[mhz]").replace("470..472/0.25", "470 to 472 in 250 kHz steps")
        + PAIRS,
        CELLS.replace(" (MHz)", "").replace("/0.25", " MHz / 250 kHz") + PAIRS,
        "Frequencies in MHz\nSeparations in kHz\n"
        + CELLS.replace(" (MHz)", "")
        + PAIRS.replace(" (kHz)", ""),
        "unit,MHz\n"
        + CELLS.replace("MHz", "kHz").replace("470..472/0.25", "470000..472000/250")
        + PAIRS,
        "name;allowed (MHz)\nA;470,000-472,000/0,25\nB;470..472/0,250\n\nA;B;0,35\n",
        "mic,min (MHz),max (MHz),step (kHz)\nA,470,472,250\nB,470.0,472.0,250\n" + PAIRS,
        "Band: 470-472 MHz\nraster (kHz),250\n" + PAIRS,
    ],
)
def test_every_unit_is_converted(tmp_path, text):
    assert quietly(read, saved(tmp_path, "net.csv", text)) == MICROPHONES


def test_the_allowed_channels_give_the_unit_and_whole_numbers_stay_whole(tmp_path):
    text = "name,allowed (kHz)\nA,470000..471000/25\nB,470000\n\nfrom,to,separation (MHz)\nA,B,1\n"
    instance = quietly(read, saved(tmp_path, "net.csv", text))
    assert (instance.unit, instance.decimals, instance.separations) == ("kHz", 0, {(0, 1): 1000})


def test_a_whole_range_goes_in_ones_and_says_so(tmp_path):
    path = saved(tmp_path, "net.csv", CELLS.replace("/0.25", "") + PAIRS)
    instance, notices = with_notices(read, path)
    assert instance.allowed[0] == (47000, 47100, 47200)
    assert "in steps of 1 MHz" in notices[-1]


def test_a_blocked_range_takes_all_between_its_ends(tmp_path):
    instance = quietly(
        read, saved(tmp_path, "net.csv", CELLS + PAIRS + "blocked,470..471 471.4-471.6")
    )
    assert instance.allowed[0] == (47125, 47175, 47200)


def test_files_in_one_whole_unit_keep_their_defaults(tmp_path):
    text = "name,demand,allowed\nA,2,470000..470100/25\nB,1,470000\n" + PAIRS
    instance, notices = with_notices(read, saved(tmp_path, "net.csv", text))
    assert (instance.cosite, instance.separations, instance.unit) == ((1, 1), {(0, 1): 350}, "kHz")
    assert "channels have no unit and are read in kHz" in notices[-1]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (CELLS.replace("MHz", "THz") + PAIRS, "line 1, column 2", "cannot be converted"),
        (CELLS + PAIRS.replace("kHz", "x 25 kHz"), "line 5, column 3", "cannot be converted"),
        (CELLS + PAIRS.replace("kHz", "channels"), "line 6, column 3", "network is in MHz"),
        ("name,allowed\nA,1..24\nB,1..24\n" + PAIRS, "line 2, column 2", "channels have no unit"),
        ("name,allowed\nA,470..494\nB,470\n" + PAIRS, "line 2, column 2", "channels have no unit"),
        ("name,Allowed ARFCN\nA,512\nB,600\n" + PAIRS, "line 2, column 2", "network is in kHz"),
        ("name,demand (Erl)\nA,1\nB,1\n" + PAIRS, "line 1, column 2", "cannot be converted"),
        (CELLS.replace("472/0.25", "471.5") + PAIRS, "line 2, column 2", "needs its step"),
        (CELLS.replace("0.25", "25") + PAIRS, "line 2, column 2", "wider than the range"),
        (CELLS + PAIRS + "cosite,400", "line 7", "has no unit"),
        (CELLS + PAIRS + "blocked,21", "line 7", "21 MHz is far from the other channels"),
        (CELLS + "\nfrom,to\nA,B\n", "line 6", "how many MHz this pair needs"),
        ("name,demand\nA,2\nB,1\n\nA,B,0.35 MHz\n", "line 2, column 2", "how many MHz apart"),
    ],
)
def test_refusals(tmp_path, text, place, cause):
    message = refusal(saved(tmp_path, "net.csv", text))
    assert message.startswith(f", {place}:")
    assert cause in message


NAMED = "channel,frequency (MHz)\nR1,5658\nR2,5695\nR3,5732\n\nall pairs,37\n\n"


@pytest.mark.parametrize(
    "text",
    [
        NAMED + "pilot,allowed\nAnn,R1 R2 R3\nBo,r1..r3\n",
        NAMED + 'pilot,channels\nAnn,"R1, 5695, R3"\nBo,R1-3\n',
        NAMED + "pilot\nAnn\nBo\n",
        NAMED.replace("channel,", "name,") + "name,allowed\nAnn,R1..R3\nBo,R1..R3\n",
        NAMED.replace("R", "Race ") + "pilot,allowed\nAnn,Race 1 Race 2 Race 3\nBo,\n",
        NAMED.replace("R", "") + "pilot,allowed\nAnn,1 2 3\nBo,1..3\n",
    ],
)
def test_named_channels(tmp_path, text):
    instance = quietly(read, saved(tmp_path, "net.csv", text))
    assert instance.allowed == dict.fromkeys((0, 1), (5658, 5695, 5732))
    assert (instance.cells, instance.separations) == (("Ann", "Bo"), {(0, 1): 37})


def test_a_number_that_is_no_name_is_not_taken_for_a_frequency(tmp_path):
    text = NAMED.replace("R", "") + "pilot,allowed\nAnn,1 4\n"
    assert "4 MHz is far from" in refusal(saved(tmp_path, "net.csv", text))


def test_all_pairs_yields_to_what_is_given(tmp_path):
    text = "all pairs,5\n\n,A,B,C\nA,,0,\nB,,2,7\nC,,,\n"
    instance = quietly(read, saved(tmp_path, "net.csv", text))
    assert (instance.separations, instance.cosite) == ({(0, 2): 5, (1, 2): 7}, (5, 2, 5))


def test_a_link_without_a_number_gets_no_less_than_all_pairs(tmp_path):
    instance = quietly(read, saved(tmp_path, "net.csv", "all pairs,5\n\nfrom,to\nA,B\n"))
    assert instance.separations == {(0, 1): 5}


def test_a_bare_separation_wider_than_the_band_gets_a_note(tmp_path):
    _, notices = with_notices(read, saved(tmp_path, "net.csv", CELLS + "\n,A,B\nA,,350\nB,,\n"))
    assert "is read as 350 MHz" in notices[-1]


def test_build_takes_one_list_names_and_computed_floats():
    raster = [470 + 0.025 * k for k in range(960)]
    built = Instance.build({"A": 2}, unit="MHz", allowed=raster, all_pairs=0.1 + 0.2)
    assert (built.allowed[0], built.cosite) == (tuple(range(470_000, 494_000, 25)), (300,))
    assert Instance.build({"A": 1}, channels={"R1": 5, "R2": 9}).allowed == {0: (5, 9)}
    with pytest.raises(InputError, match="how many MHz apart"):
        Instance.build({"A": 2}, unit="MHz")


def test_a_name_that_would_hide_a_number_is_not_written(tmp_path):
    instance = Instance.build({"A": 1}, channels={"3": 900}, allowed={"A": [3]})
    with pytest.raises(InputError, match="would be misread"):
        convert(instance, tmp_path / "net.toml")
    with pytest.raises(InputError, match="would lose the allowed channels, unit"):
        convert(MICROPHONES, tmp_path / "net.col")
    assert not list(tmp_path.iterdir())


def test_reuse_rules_keep_their_unit(tmp_path):
    text = "site,x,y\nA,0,0\nB,1,0\nC,5,0\n\ndistance,separation (kHz)\n2,12.5\n"
    for name in ("out.toml", "out.csv"):
        quietly(convert, saved(tmp_path, "net.csv", text), tmp_path / name)
        assert "distance" in (tmp_path / name).read_text()
        assert read(tmp_path / name).separations == {(0, 1): 125}


def test_the_other_commands_answer_in_the_unit(tmp_path):
    plan = assign(MICROPHONES).to_dict()
    assert (plan["unit"], plan["span"], plan["lower_bound"]) == ("MHz", 0.5, 0.35)
    compared = bounds(MICROPHONES, only="clique")
    assert (compared.to_dict()["unit"], compared.best.value) == ("MHz", 0.35)
    assert "span ≥ 0.35 MHz" in compared.summary()
    written = export(MICROPHONES, tmp_path / "net.smt2", bound=0.5).to_dict()
    assert (written["unit"], written["bound"]) == ("MHz", 0.5)
    assert convert(MICROPHONES, tmp_path / "net.csv").to_dict()["unit"] == "MHz"


def test_a_tiling_is_refused_for_frequencies():
    tiling = Path(__file__).parents[1] / "lattices" / "cluster-7.json"
    with pytest.raises(InputError, match="a tiling gives channel numbers"):
        lattice().apply(tiling, MICROPHONES)
