"""Signal levels, and the options that every command passes to the readers."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from capverify import InputError, read
from tests.formats.helpers import quietly, refusal, saved

MATRIX = "RSSI (dBm),A,B,C\nA,,-75,-88\nB,-80,,\nC,-76,-60,\n"
levels = st.none() | st.integers(-80, -70)


@given(rows=st.lists(st.lists(levels, min_size=4, max_size=4), min_size=4, max_size=4))
def test_a_pair_conflicts_if_either_hears_the_other(tmp_path_factory, rows):
    heard = [(u, v, x) for u, row in enumerate(rows) for v, x in enumerate(row) if x and u != v]
    expected = {(min(u, v), max(u, v)): 5 for u, v, level in heard if level >= -75}
    lines = (",".join([f"P{u}", *(str(x or "") for x in row)]) for u, row in enumerate(rows))
    matrix = "\n".join(["dBm,P0,P1,P2,P3", *lines])
    listed = "cell\nP0\nP1\nP2\nP3\n\nfrom,to,RSSI\n" + "".join(
        f"P{u},P{v},{x}\n" for u, v, x in heard
    )
    for text in (matrix, listed):
        path = saved(tmp_path_factory.getbasetemp(), "survey.csv", text)
        assert quietly(read, path, threshold=-75, separation=5).separations == expected


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        MATRIX.replace("RSSI (dBm)", ""),
        MATRIX.replace("B,-80,,", "B,n/a,-,<-95").replace("-60", "−60 dBm"),
        MATRIX.replace(",", ";").replace("-76", "-75,5"),
        "RSSI,A,B,C,Remarks\nA,,-75,-88,checked\nB,-80\nC,-76,-60,,new\n",
        f"```csv\n{MATRIX}```\n",
        "A,B,C\n,-75,-88\n-80,,\n-76,-60,\n",
        "RSSI,A,B,C\nA,,-75,-88\nC,-76,-60,\n",
        "AP,Heard AP,Signal strength (dBm),Date\nA,B,-75 dBm,today\nA,C,n/a,\nC,B,-60,\nC,B,-90,\n",
        "A,B,-75\nB,C,-60\nA,C,-76\n",
    ],
)
def test_forms(tmp_path, text):
    instance = quietly(read, saved(tmp_path, "net.csv", text), threshold=-75)
    assert instance.separations == {(0, 1): 1, (1, 2): 1}


def test_the_option_replaces_the_files_own_threshold(tmp_path):
    path = saved(tmp_path, "net.csv", "threshold (dBm),-70\nseparation,4\n\n" + MATRIX)
    assert quietly(read, path).separations == {(1, 2): 4}
    assert len(quietly(read, path, threshold=-90).separations) == 3


@pytest.mark.parametrize(
    ("text", "reading", "cause"),
    [
        (MATRIX, {}, "as in --threshold -75"),
        (MATRIX.replace("-75,-88", "(75),(88)"), {"threshold": -75}, ", line 2, column "),
        (MATRIX + "Checked\n", {"threshold": -75}, "has no levels"),
        (MATRIX, {"threshold": 75}, "need their minus sign"),
        (MATRIX.replace("-88", "0"), {"threshold": -75}, "leave it blank"),
        (MATRIX.replace("-88", "<-70"), {"threshold": -75}, "either side"),
        (MATRIX.replace("RSSI (dBm)", "Path loss"), {"threshold": 9}, "lower number is the worse"),
        (MATRIX.replace("\nC,", "\nD,"), {"threshold": -75}, 'unknown cell "D"'),
        (MATRIX, {"threshold": -75, "separation": "wide"}, "option --separation: "),
        (",A,B\nA,3,1\nB,1,3\n", {"threshold": 1}, "--threshold is for signal levels"),
        (",A,B\nA,3,1\nB,1,3\n", {"separation": 2}, "--separation is for pairs"),
    ],
)
def test_refusals(tmp_path, text, reading, cause):
    assert cause in refusal(saved(tmp_path, "net.csv", text), **reading)


def test_an_option_with_nothing_to_read_is_refused(tmp_path, cli):
    with pytest.raises(TypeError, match="treshold"):
        read("five-towns", treshold=3)
    with pytest.raises(InputError, match="--threshold is for"):
        read(read("five-towns"), threshold=3)
    plan = saved(tmp_path, "plan.json", '{"A": [1]}')
    for command in (("convert", plan, tmp_path / "p.csv"), ("check", "a.capcert"), ("crosscheck",)):
        assert "none is read here" in cli(*command, "--threshold", 3).err


def test_every_command_takes_the_options(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "nets").mkdir()
    survey = saved(tmp_path / "nets", "net.csv", MATRIX)

    def run(*command):
        done = cli(*command, "--threshold", -75, "--separation", 5, "--distance-two", 2, "--json")
        assert done.code == 0
        return done.json

    assert run("solve", survey, "-o", "a.capcert", "--plan", "plan.csv", "--jobs", 1)["span"] == 7
    assert run("check", "a.capcert", "--instance", survey)["accepted"]
    assert cli("check", "a.capcert", "--instance", survey, "--threshold", -75).code == 1
    assert run("certify", survey, "plan.csv", "--valid-only")["span"] == 7
    assert run("assign", survey)["span"] >= 7
    assert run("bounds", survey, "--only", "gamst-edge")["bounds"][0]["value"] == 5
    assert run("export", survey, "-o", "a.cnf")["bound"] >= 7
    assert run("batch", "nets", "--jobs", 1)["entries"][0]["span"] == 7
    assert run("convert", survey, "net.toml")["kind"] == "instance"
    assert read("net.toml").separations == {(0, 1): 5, (1, 2): 5, (0, 2): 2}
