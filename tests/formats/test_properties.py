"""Round trips, and mangled input, for every format."""

import csv
import io
import random
import zipfile
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from capverify import InputError, Instance, read, read_plan
from capverify.formats import write_instance, write_plan
from capverify.formats.suffixes import INSTANCE_SUFFIXES, PLAN_SUFFIXES
from tests.formats.helpers import (
    AWKWARD,
    instances,
    names,
    network,
    quietly,
    saved,
    tuned_instances,
)
from tests.formats.test_celar import FILES, folder_with
from tests.formats.test_cost259 import SCENARIO


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


@pytest.mark.parametrize("suffix", [".toml", ".json", ".csv", ".tsv", ".xlsx"])
@given(instance=instances())
def test_instances_round_trip(folder, suffix, instance):
    write_instance(folder / f"net{suffix}", instance)
    assert read(folder / f"net{suffix}") == instance


@pytest.mark.parametrize("suffix", [".toml", ".json", ".csv", ".tsv", ".xlsx"])
@settings(max_examples=25)
@given(instance=tuned_instances())
def test_units_names_and_intermodulation_round_trip(folder, suffix, instance):
    write_instance(folder / f"net{suffix}", instance)
    assert read(folder / f"net{suffix}") == instance
    number = instance.scale.number
    plan = {
        cell: [*map(number, instance.allowed.get(v, ()))] for v, cell in enumerate(instance.cells)
    }
    write_plan(folder / f"plan{suffix}", plan, instance)
    assert read_plan(folder / f"plan{suffix}", instance) == plan
    assert quietly(read_plan, folder / f"plan{suffix}") == plan


@pytest.mark.parametrize("suffix", [".col", ".txt"])
@given(instance=instances())
def test_demands_and_separations_round_trip(folder, suffix, instance):
    cells = tuple(str(v + 1) for v in range(len(instance.cells)))
    plain = Instance(cells, instance.demands, instance.cosite, instance.separations)
    write_instance(folder / f"net{suffix}", plain)
    assert read(folder / f"net{suffix}") == plain


channels = st.lists(st.integers(-9, 1500) | st.integers(-(10**18), 10**18), max_size=4).map(sorted)


@pytest.mark.parametrize("suffix", [suffix for suffix in PLAN_SUFFIXES if suffix != ".ass"])
@given(plan=st.dictionaries(names, channels, min_size=1, max_size=4))
def test_plans_round_trip(folder, suffix, plan):
    write_plan(folder / f"plan{suffix}", plan)
    assert read_plan(folder / f"plan{suffix}") == plan
    assert read_plan(folder / f"plan{suffix}", Instance.build(dict.fromkeys(plan, 1))) == plan


def test_names_never_become_formulas(tmp_path):
    instance = Instance.build(dict.fromkeys(AWKWARD, 1), {(AWKWARD[0], AWKWARD[1]): 2})
    for suffix in (".csv", ".xlsx"):
        write_instance(tmp_path / f"net{suffix}", instance)
        write_plan(tmp_path / f"plan{suffix}", {name: [1] for name in AWKWARD})
        assert read(tmp_path / f"net{suffix}") == instance
    for stem in ("net", "plan"):
        rows = csv.reader(io.StringIO((tmp_path / f"{stem}.csv").read_text("utf-8-sig")))
        assert not any(text.startswith(tuple("=+-@")) for row in rows for text in row)
        book = load_workbook(tmp_path / f"{stem}.xlsx")
        cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
        assert {cell.data_type for cell in cells} == {"s", "n"}
        assert "=SUM(A1)" in [cell.value for cell in cells]


DEBRIS = (
    *(bytes([byte]) for byte in b"\"'[]{},;:=.-#\n\t \0\xff019xe"),
    *(b"", b"\n\n", b"1e999", b"9" * 5000, b"null", b"nan", b"true", b"[]", b"{}", b"\\ud800"),
    *(b"demand", b"cell", b"from", b"1-99999999999", b"2024-01-01", b"\xc2\xb2", b"1.000"),
)


def mangled(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        lines = data.splitlines(keepends=True) or [b""]
        match rng.randrange(6):
            case 0:
                data = data[:start]
            case 1:
                lines.insert(rng.randrange(len(lines)), rng.choice(lines))
                data = b"".join(lines)
            case 2:
                lines.pop(rng.randrange(len(lines)))
                data = b"".join(lines)
            case _:
                data = data[:start] + rng.choice(DEBRIS) + data[start + rng.choice((0, 1, 1, 4)) :]
    return data


def mangled_workbook(data, rng):
    if rng.random() < 0.2:
        return mangled(data, rng)
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        victim = rng.choice([*source.namelist(), *["xl/worksheets/sheet1.xml"] * 9])
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, mangled(content, rng) if name == victim else content)
    return stream.getvalue()


def count_refusals(path, read_it, rounds=200, label=None):
    """Mangle a file again and again: reading succeeds, or fails with one short, placed message."""
    clean, rng, refusals = path.read_bytes(), random.Random(path.name), 0
    for _ in range(rounds // 5 if path.suffix == ".xlsx" else rounds):
        path.write_bytes((mangled_workbook if path.suffix == ".xlsx" else mangled)(clean, rng))
        try:
            quietly(read_it)
        except InputError as error:
            message = str(error)
        else:
            continue
        assert message.startswith(str(label or path))
        assert len(message.encode()) < 700
        refusals += 1
    return refusals


@pytest.mark.parametrize("suffix", INSTANCE_SUFFIXES)
def test_mangled_instances(tmp_path, suffix):
    path = tmp_path / f"net{suffix}"
    links = read("duplex-links")
    rich = replace(links, positions=tuple((v / 2, 1) for v in range(len(links.cells))))
    quietly(write_instance, path, network() if suffix in (".col", ".txt") else rich)
    assert count_refusals(path, lambda: read(path)) > 10


@pytest.mark.parametrize(
    "text",
    [
        "Title\n,A,B,C,demand\nA,3,1,0,2\nB,1,3,2,1\nC,0,2,3,1\n",
        "cell;1;2;3\n1;3\n2;1;3\n3;0;2;3\ndemand;2;1;1\n",
        "A,B,C\n2,1,1\n3,1,0\n,3,2\n,,3\n",
        "3\nD = (2, 1, 1)\n3 1 0\n3 2\n3\n",
        "A,2\nB,1\n\nA,B,2\nA,A,3\n",
        "Band: 470-474/0.5 MHz\nname,fixed\n,MHz\nA,470.1\nB,\n\n2a-b (kHz),100\nall pairs,1 MHz\n",
        "channel,MHz\nR1,5658\nR2,5695\n\npilot,allowed\nA,R1..R2\nB,R2\n\nall pairs,37\n",
        "threshold,-75\nRSSI,A,B,C\nA,,-61,n/a\nB,-80,,-70\nC,-90,<-95,\n",
        "site,lat,lon,,distance (km),separation\nA,54.3,10.1,,4,2\nB,54.31,10.1,,9,1\n",
    ],
)
def test_mangled_tables(tmp_path, text):
    path = saved(tmp_path, "net.csv", text)
    assert count_refusals(path, lambda: read(path)) > 10


@pytest.mark.parametrize(
    ("name", "text"), [("a.scen", SCENARIO), ("a.g6", "IheA@GUAo\n"), ("a.s6", ":Fa@x^\n")]
)
def test_mangled_scenarios_and_graphs(tmp_path, name, text):
    path = saved(tmp_path, name, text)
    assert count_refusals(path, lambda: read(path)) > 10


@pytest.mark.parametrize("suffix", PLAN_SUFFIXES)
def test_mangled_plans(tmp_path, suffix):
    path, instance = tmp_path / f"plan{suffix}", network()
    write_plan(path, {"Harbour": [0, 5, 10], "Mill": [2], "Ridge": []})
    assert count_refusals(path, lambda: read_plan(path, instance)) > 10


@pytest.mark.parametrize("name", FILES)
def test_mangled_celar(tmp_path, name):
    folder = folder_with(tmp_path)
    assert count_refusals(folder / name, lambda: read(folder), label=folder) > 10
