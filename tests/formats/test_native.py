import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from capverify import InputError, Instance, read
from capverify.formats import write_instance
from capverify.formats.native_writer import to_document
from tests.formats.helpers import DEMANDS, MATRIX, NAMES, network, refusal, saved, with_notices

SAMPLES = Path(__file__).parent / "samples"


def test_version_1_samples():
    instance = read(SAMPLES / "version-1.toml")
    assert instance.name == "sample"
    assert instance == Instance.build(
        {"A": 2, "B": 1, "C": 1},
        {("A", "C"): 4, ("B", "C"): 1},
        cosite={"A": 5, "B": 2, "C": 2},
        positions={"A": (0, 0), "B": (1, 0), "C": (2.5, 0)},
        allowed={"A": [1, 2, 4, 5, 6, 10, 12, 14], "B": [7, 8, 9], "C": [1, 2, 4, 5, 6, 14]},
        presets={"A": [1]},
        distances={("B", "C"): 2},
        objective="highest",
    )
    assert read(SAMPLES / "version-1.json") == network()


@pytest.mark.parametrize("suffix", ["toml", "json", "csv"])
def test_version_2_samples(suffix):
    assert read(SAMPLES / f"version-2.{suffix}") == Instance.build(
        {"Lead": 1, "Choir": 2, "Talk": 1},
        {("Lead", "Talk"): 0.5},
        unit="MHz",
        channels={"S1": 863.1, "S2": 863.9},
        allowed={"Lead": [470, 470.25, 471], "Choir": [470, 470.25, 471], "Talk": ["S1", "S2"]},
        presets={"Talk": ["S2"]},
        all_pairs=0.35,
        priorities={"Lead": 5},
        intermodulation=[{"products": ["2a-b"], "spacing": 0.1, "cells": ["Lead", "Choir"]}],
        objective="dropped",
    )


def test_what_needs_nothing_new_is_written_as_version_1():
    assert to_document(network(allowed={"Mill": range(9)}, objective="highest"))["version"] == 1
    for new in ({"unit": "kHz"}, {"objective": "distinct"}, {"priorities": {"Mill": 2}}):
        assert to_document(network(**new))["version"] == 2


def test_the_old_plan_is_kept_or_the_format_refused(tmp_path):
    instance = replace(network(objective="changes"), old_plan={0: (1, 7), 2: (4,)})
    write_instance(tmp_path / "net.toml", instance)
    assert read(tmp_path / "net.toml") == instance
    with pytest.raises(InputError, match="cannot hold the old plan"):
        write_instance(tmp_path / "net.csv", instance)


def test_cells_may_be_called_after_the_newer_keys(tmp_path):
    assert read(saved(tmp_path, "net.toml", "[cells]\nband = 2\nunit = 1")).demands == (2, 1)


@pytest.mark.parametrize("name", ["net.json", "net"])
@pytest.mark.parametrize(
    "matrix",
    [
        [row[: i + 1] for i, row in enumerate(MATRIX)],
        [row[i:] for i, row in enumerate(MATRIX)],
        [[float(x) for x in row] for row in MATRIX],
    ],
)
def test_triangles_floats_and_letter_case(tmp_path, name, matrix):
    text = json.dumps({"Cells": dict(zip(NAMES, DEMANDS, strict=True)), "MATRIX": matrix})
    assert read(saved(tmp_path, name, text.encode("utf-16"))) == network()


def test_a_hexagonal_distance_rounded_up_gets_a_notice(tmp_path):
    text = """geometry = "hexagonal"
    reuse = [{ distance = 1.7321, separation = 1 }]
    cells.A = { demand = 1, position = [0, 0] }
    cells.B = { demand = 1, position = [1, 1] }"""
    instance, [notice] = with_notices(read, saved(tmp_path, "net.toml", text))
    assert instance.separations == {(0, 1): 1}
    assert "line 2 (reuse[0])" in notice
    assert "give the squared distance 3" in notice


CELLS = "cells = { A = 2, B = 1 }\n"
MICS = CELLS + 'unit = "MHz"\nband = "606-630"\nstep = 0.025\nall_pairs = 0.35\n'


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (CELLS + "seperations = []", "line 2 (seperations)", 'Did you mean "separations"?'),
        (CELLS + "version = 3\nnovel = 1", "line 2 (version)", "Upgrade capverify"),
        (CELLS + "cosite = 0", "line 2 (cosite)", "at least 1"),
        (CELLS + "cosite = true", "line 2 (cosite)", "whole number"),
        (CELLS + "cosite = 3.0000000000000000001", "line 2 (cosite)", "whole number"),
        (CELLS + "cosite = ", "line 2, at the end", "not valid TOML"),
        (CELLS + 'objective = "lowest"', "line 2 (objective)", '"span" or "highest"'),
        (
            CELLS + 'separations = [\n["A","B",1], # ]\n["A","C",1]]',
            "line 4 (separations[1])",
            "unknown cell",
        ),
        (
            CELLS + 'separations = [["A","B",1],\n["B","A",2]]',
            "line 3 (separations[1])",
            "but 1 on line 2",
        ),
        (CELLS + 'separations = [["A","B"]]', "line 2 (separations[0])", "two cells and a number"),
        (CELLS + 'distances = [["A","B",3]]', "line 2 (distances[0])", "demand must be 1"),
        (CELLS + "matrix = [[3, 1],\n[2, 3]]", "line 3 (matrix[1][0])", "must be symmetric"),
        (CELLS + "matrix = [[3, 1],\n[1, 3, 0]]", "line 3 (matrix[1])", "2 rows of 2"),
        (
            CELLS + 'separations = [["A","B",1]]\nmatrix = [[3, 0], [0, 3]]',
            "line 3 (matrix[0][1])",
            "but 1",
        ),
        (CELLS + "blocked = [3]", "line 2 (blocked)", "no band"),
        (CELLS + 'allowed = "9-3"', "line 2 (allowed)", "runs backwards"),
        (CELLS + "reuse = [{ distance = 2, separation = 1 }]", "line 1 (cells.A)", "no position"),
        (CELLS + "reuse = [{ distance = 2 }]", "line 2 (reuse[0])", '"separation"'),
        (
            '[[cells]]\nname = "A"\ndemand = 1\n[[cells]]\nname = "B"\ndemand = 1.5',
            "line 6 (cells[1].demand)",
            "whole number",
        ),
        (
            '[[cells]]\nname = "A"\ndemand = 1\n[[cells]]\nname = "A"\ndemand = 1',
            "line 4 (cells[1])",
            "repeated",
        ),
        (
            '[cells."Old Town"]\ndemand = 1\npresets = [1, 5]',
            "line 3 (cells.Old Town.presets)",
            "2 preset channels",
        ),
        (CELLS + "cosite\u00a0= 3", "line 2, column 7", "no-break space (U+00A0)"),
        (CELLS + "name = “net”", "line 2, column 8", "Type a straight quote"),
        (CELLS + "cosite = 0.35", "line 2 (cosite)", "need a unit"),
        (CELLS + 'cosite = "350 kHz"', "line 2 (cosite)", 'unit = "kHz"'),
        (CELLS + 'unit = "THz"', "line 2 (unit)", "Hz, kHz, MHz, GHz"),
        (CELLS + 'unit = "MHz"', "line 1 (cells.A)", "how many MHz apart"),
        (CELLS + 'unit = "MHz"\nallowed = "470.5-471"', "line 3 (allowed)", "needs its step"),
        (CELLS + 'channels = { R1 = 5 }\nallowed = "R2"', "line 3 (allowed)", "one of R1"),
        (CELLS + "channels = { 5 = 6 }", "line 2 (channels.5)", "could pass for a channel"),
        (MICS + "blocked = [39]", "line 6 (blocked)", "39 MHz is far below the band"),
        (MICS + "blocked = [614, 622]", "line 6 (blocked)", 'Write "614-622"'),
        (MICS.replace('"606-630"', "[606, 630]"), "line 4 (step)", "no range uses this step"),
        (CELLS + "min_separation = 2", "line 2 (min_separation)", 'Did you mean "all_pairs"?'),
        (CELLS + "intermodulation = true", "line 2 (intermodulation)", "spacing = 1"),
        (CELLS + "same_site = 2", "line 2 (same_site)", 'no cell has a "site"'),
        (CELLS + "intermodulation = [{ spacing = 1 }]", "line 2 (intermodulation[0])", "products"),
        (
            CELLS + 'intermodulation = [{ products = ["3a-2b"], spacing = 1 }]',
            "line 2 (intermodulation[0])",
            '"2a-b", "a+b-c" or both',
        ),
        ('[cells]\nA = 1\nunit = "MHz"', "line 3 (cells.unit)", "above [cells]"),
        ("[cells]\nA = 1\nall_pairs = 2", "line 3 (cells.all_pairs)", "above [cells]"),
        ("[cells.A]\ncosite = 1", "line 1 (cells.A)", 'no "demand"'),
        ("[cells.A]\ndemand = 1\nheight = 30", "line 3 (cells.A.height)", "unknown key"),
        ("[cells]\nA = 1\ncosite = 3", "line 3 (cells.cosite)", "above [cells]"),
    ],
)
def test_toml_refusals(tmp_path, text, place, cause):
    message = refusal(saved(tmp_path, "net.toml", text))
    assert message.startswith(f", {place}:")
    assert cause in message


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (
            '{"cells": [\n{"name": "A", "demand": 1},\n{"name": "B",\n"demand": -1}]}',
            "line 4 (cells[1].demand)",
            "at least 0",
        ),
        ('{"cells": {"A": 1,\n"A": 2}}', "line 2", "also given on line 1"),
        ('{"cells": {"A": 1},\n}', "line 2, column 1", "not valid JSON"),
        ('{"cells": {"\\ud800": 1}}', "line 1", "must be text"),
        ('{"cells":\n{"A": ' + "9" * 5000 + "}}", "line 2", "too many digits"),
        ("[1]", "line 1", "expected a table"),
    ],
)
def test_json_refusals(tmp_path, text, place, cause):
    message = refusal(saved(tmp_path, "net.json", text))
    assert message.startswith(f", {place}")
    assert cause in message


def test_reading_text_formats_needs_the_standard_library_only(tmp_path):
    paths = [
        *SAMPLES.glob("version-*"),
        saved(tmp_path, "net.col", "p edge 2 1\ne 1 2\n"),
        "coast-sites",
    ]
    script = "import sys, capverify; print(*(len(capverify.read(p).cells) for p in sys.argv[1:]))"
    command = [sys.executable, "-S", "-c", script, *paths]
    run = subprocess.run(
        command, cwd=SAMPLES.parents[2], capture_output=True, text=True, check=True
    )
    assert sorted(run.stdout.split()) == ["2", "3", "3", "3", "3", "4", "6"]
