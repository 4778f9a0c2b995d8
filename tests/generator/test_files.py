import shutil
import warnings
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from capverify import InputError, generate
from capverify.generator.placement_files import parameters_text, read_parameters
from capverify.generator.region import Region, Town

SAMPLES = Path(__file__).with_name("samples")
NAMES = ["small1.prm", "small1.trn", "small1.rec"]


def content(path):
    network = generate(path).networks[0]
    return network.transmitters, network.receivers


def test_a_saved_parameter_file_gives_the_saved_files_for_ever(tmp_path):
    result = generate(SAMPLES / "small1.prm", output=tmp_path / "small")
    assert [file.name for file in result.files] == NAMES
    assert [file.read_text() for file in result.files] == [(SAMPLES / n).read_text() for n in NAMES]


def test_each_file_of_each_placement_reads_back(tmp_path):
    result = generate(seed=5, perturbation=0.25, placements=2, output=tmp_path / "a")
    for network in result.networks:
        for suffix in ("prm", "trn", "rec"):
            read = content(tmp_path / f"{network.name}.{suffix}")
            assert read == (network.transmitters, network.receivers)


def test_arguments_override_a_parameter_file():
    overridden = generate(SAMPLES / "small1.prm", seed=9, background=0.01)
    direct = generate(region=(40, 30), towns=[(20, 15, 12, 9, 0.1, 0.001)], seed=9, background=0.01)
    assert overridden.networks[0].transmitters == direct.networks[0].transmitters


shares, lengths = st.floats(1e-12, 1), st.floats(1e-3, 1e4)
towns = st.builds(Town, st.floats(-1e4, 1e4), lengths, lengths, lengths, shares, st.just(1e-13))


@given(st.lists(towns, max_size=3), shares, shares, st.integers(0, 2**63 - 1))
def test_parameters_lose_nothing(tmp_path_factory, towns, background, perturbation, seed):
    region = Region(7, 9, tuple(towns), background, perturbation, seed)
    (file := tmp_path_factory.getbasetemp() / "round.prm").write_text(parameters_text(region, "a"))
    assert read_parameters(file) == region


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n\r\n").encode("utf-16"),
        lambda text: text.upper().replace(" ", "\t").encode("utf-8-sig"),
        lambda text: text.replace(".", ",").encode(),
    ],
)
def test_files_as_other_tools_save_them(tmp_path, name, save):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_bytes(save((SAMPLES / name).read_text()))
    assert content(tmp_path / name) == content(SAMPLES / name)


HEAD = "x_reg 10\ny_reg 10\nbackground 0.1\nseed 1\n"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.prm", HEAD, "has no line for num_towns"),
        ("a.prm", HEAD + "seed 2\n", "line 5: seed is also on line 4"),
        ("a.prm", HEAD + "towns 2\n", 'line 5: "towns 2": expected one of'),
        ("a.prm", HEAD + "num_towns 1\n1\n2\n", "line 5: 1 town.* need 6 values, and 2 follow"),
        ("a.prm", HEAD + "num_towns 1\n1 2 3 4 0.1 0.2\n", "line 6: the town has height 0.1"),
        ("a.prm", HEAD.replace("0.1", "2") + "num_towns 0", "line 3: background is 2"),
        ("a.trn", "1 2 1\n3 4 1\n", "line 2: trans_num 1 is also on line 1"),
        ("a.trn", "1 2\n", "line 1: expected the 3 values"),
        ("a.trn", "1 nan 1\n", "line 1: y is"),
        ("a.trn", "", "holds no transmitter"),
        ("a.trn", "% xmin xmax ymin ymax : 5 0 0 9\n1 2 1", "line 1: expected xmin"),
        ("a.rec", "1 2 1 1\n", "transmitters are not beside it"),
        ("small1.rec", "1 2 1 999\n", "line 1: there is no transmitter 999"),
    ],
)
def test_faults_are_named_with_their_line(tmp_path, name, text, message):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        generate(tmp_path / name)


junk = st.sampled_from([b"", b"\n", b"%", b"-", b"e9", b"e14", b"9" * 30, b"\xff", b"\0", b" 0 "])


@pytest.mark.parametrize("name", NAMES)
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), junk), min_size=1, max_size=3))
def test_mangled_files_are_read_or_refused(tmp_path_factory, name, edits):
    folder = shutil.copytree(
        SAMPLES, tmp_path_factory.getbasetemp() / "mangled", dirs_exist_ok=True
    )
    data = bytearray((SAMPLES / name).read_bytes())
    for place, length, insert in edits:
        start = int(place * len(data))
        data[start : start + length] = insert
    (folder / name).write_bytes(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            outcome = generate(folder / name).summary()
    except InputError as error:
        outcome = str(error)
    assert "small1" in outcome or "limit" in outcome
