"""Cells, pairs and sites in CSV files and workbooks."""

import datetime

import pytest
from openpyxl import Workbook

from capverify import Instance, read
from tests.formats.helpers import quietly, refusal, saved, with_notices

CLEAN = """cell,demand,cosite,x,y
Härbour,2,3,0.5,0
Mill,1,1,2,0
Ridge,3,2,4.5,0

distance,separation
2.5,2
4.25,1

from,to,separation
Härbour,Mill,4
"""
EXPECTED = Instance.build(
    {"Härbour": 2, "Mill": 1, "Ridge": 3},
    {("Härbour", "Mill"): 4, ("Härbour", "Ridge"): 1, ("Mill", "Ridge"): 1},
    cosite={"Härbour": 3, "Ridge": 2},
    positions={"Härbour": (0.5, 0), "Mill": (2, 0), "Ridge": (4.5, 0)},
)
SEMICOLONS = CLEAN.replace(",", ";")
VARIANTS = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "declared separator": "sep=;\n" + SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", "   "),
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "headings": CLEAN.replace("cell,demand,cosite", " Site Name ,DEMAND,Co-site"),
    "names in another case": CLEAN.replace("Härbour,Mill", "HÄRBOUR,mill"),
    "floats": CLEAN.replace("Mill,1,1", "Mill,1.0,1.00e0"),
    "no empty rows": CLEAN.replace("\n\n", "\n"),
    "empty rows": "\n" + CLEAN.replace("\n", ",,\n,,,\n"),
    "titles": "Coast; north\nExported on 2024-05-01\n"
    + CLEAN.replace("\n\nfrom", "\n\nSeparations\nfrom"),
    "comments": CLEAN.replace("Mill,1,1", "# checked, twice\nMill,1,1"),
    "another order": "\n\n".join(CLEAN.split("\n\n")[::-1]),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_variants_read_like_the_clean_file(tmp_path, variant):
    assert with_notices(read, saved(tmp_path, "net.csv", VARIANTS[variant])) == (EXPECTED, [])


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("Härbour", "Гавань").encode("cp1251"),
        CLEAN.replace("Härbour", "港口").encode("gbk"),
        CLEAN.encode().replace(b"bour", b"b\xf6ur"),
        CLEAN.encode("utf-8-sig").replace(b"bour", b"b\xf6ur"),
    ],
)
def test_an_encoding_that_cannot_be_told_is_refused(tmp_path, content):
    message = refusal(saved(tmp_path, "net.csv", content))
    assert message.startswith(", line 2:")
    assert "Save the file as UTF-8" in message


def test_a_code_page_is_read_and_its_guess_shown(tmp_path):
    instance, [notice] = with_notices(read, saved(tmp_path, "net.csv", CLEAN.encode("cp1252")))
    assert instance == EXPECTED
    assert 'line 2: is not UTF-8 and was read as Windows-1252: "Härbour' in notice


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        (CLEAN.replace("x,y", "x,y,owner"), 'line 1: column(s) not read: "owner"'),
        (CLEAN.replace("\n\ndist", "\nTotal,6\n\ndist"), '"Total" is skipped'),
        (
            CLEAN + "\nChecked by the planning office\n",
            'line 13: "Checked by the planning office" is skipped',
        ),
        (CLEAN.replace("x,y", "x,y,altitude"), 'not read: "altitude"'),
        ("Year,2024\n" + CLEAN, '"Year 2024" is skipped'),
    ],
)
def test_what_is_passed_over_is_reported(tmp_path, text, remark):
    instance, [notice] = with_notices(read, saved(tmp_path, "net.csv", text))
    assert instance == EXPECTED
    assert remark in notice


@pytest.mark.parametrize(
    "text",
    [
        "from,to,separation\nA,B,2\nB,C,1\nA,A,3\n\ncell,demand\nA,2\nB,1\nC,1\n",
        "Town,Demand\nA,2\nB,1\nC,1\nCell 1,Cell 2,Min. separation\nA,B,2\nC,B,1\nB,A,2\nA,A,3\n",
        "cell,channels\nA,2\nB,1\nC,1\n\nsep,u,v\n2,A,B\n1,B,C\n3,A,A\n",
        "cell,demand\nA,2\nB,1\nC,1\n\na,b,separation\nA,B,2\nB,C,1\nA,A,3\n",
        "cell,demand\nA,2\nB,1\nC,1\n\nA,B,2\nB,C,1\nA,A,3\n",
        "A,2\nB,1\nC,1\n\nA,B,2\nB,C,1\nA,A,3\n",
        "A,2\nB,1\nC,1\n\nfrom,to,separation\nA,B,2\nB,C,1\nA,A,3\n",
        "A B 2\nB C 1\nA A 3\nA 2\nB 1\nC 1\n",
    ],
)
def test_lists_of_pairs(tmp_path, text):
    expected = Instance.build(
        {"A": 2, "B": 1, "C": 1}, {("A", "B"): 2, ("B", "C"): 1}, cosite={"A": 3}
    )
    assert with_notices(read, saved(tmp_path, "net.csv", text)) == (expected, [])


def test_numbered_cells_saved_as_floats_keep_their_numbers(tmp_path):
    text = "cell,demand\n1.0,1.0\n2.0,1.0\n\nfrom,to,separation\n1.0,2,3.0\n"
    assert read(saved(tmp_path, "net.csv", text)) == Instance.build(
        {"1": 1, "2": 1}, {("1", "2"): 3}
    )


def test_band_plan_and_links(tmp_path):
    text = """objective,Highest
allowed,1-6 10..14/2
blocked,3

cell,demand,allowed,blocked,preset
A,1,,5-6,2
B,1,"3, 4, 9",,

from,to,separation,exact distance
A,B,,7
"""
    assert read(saved(tmp_path, "net.csv", text)) == Instance.build(
        {"A": 1, "B": 1},
        allowed={"A": [1, 2, 4, 10, 12, 14], "B": [4, 9]},
        presets={"A": [2]},
        distances={("A", "B"): 7},
        objective="highest",
    )


@pytest.mark.parametrize(
    "text",
    [
        "site,x (m),y (m),demand\nA,0,0,1\nB,1100,0,1\nC,2300,0,1\n"
        "distance (km),separation\n1.2,1\n",
        "site;lat;lon;demand\nA;52,000;4;1\nB;52,010;4;1\nC;52,021;4;1\n"
        "distance (m);separation\n1200;1\n",
        "site,q,r,demand\nA,0,0,1\nB,1,0,1\nC,2,1,1\nsquared distance,separation\n3,1\n",
    ],
)
def test_units_and_geometries(tmp_path, text):
    assert read(saved(tmp_path, "net.csv", text)).separations == {(0, 1): 1}


PAIRS = "\nfrom,to,separation\nA,B,1\n"
SITES = "cell,x,y\nA,0,0\nB,1,0\n"


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("cell,demand\nA,1.5\nB,1" + PAIRS, "line 2, column 2", "must be a whole number"),
        ("cell,demand\nA,1\nB,1\nA,1" + PAIRS, "line 4, column 1", "also given on line 2"),
        ("cell,demand\nA,1\nB," + PAIRS, "line 3, column 2", "is empty"),
        ("cell,demand\nA,1\nb2,1" + PAIRS, "line 5, column 2", 'unknown cell "B"'),
        ("cell,demand\nA,1,5\nB,1" + PAIRS, "line 2, column 3", "under no heading"),
        ("cell,demand,demand\nA,1,2\nB,1,2" + PAIRS, "line 1, column 3", "repeats"),
        ("cell,demand,alowed\nA,1,2\nB,1,2" + PAIRS, "line 1, column 3", 'Did you mean "allowed"?'),
        ("cell,demand,allowed in 2025\nA,1,2\nB,1,2" + PAIRS, "line 1, column 3", "cannot have"),
        ("cell,demand,blocked\nA,1,2\nB,1," + PAIRS, "line 2, column 3", "no band"),
        (
            'cell,demand,allowed\nA,1,"1,200"\nB,1,' + PAIRS,
            "line 2, column 3",
            "one channel or several",
        ),
        ('cell,demand\n"A,1\nB,1' + PAIRS, "line 2", "quote is not closed"),
        ("from;to;separation\nA;B;1.000\n", "line 2, column 3", "Write 1 or 1000"),
        ('from,to,separation\nA,B,"1,000"\n', "line 2, column 3", "Write 1 or 1000"),
        ("from,to,separation\nA,B,1\nB,A,2\n", "line 3, column 3", "2 here but 1 on line 2"),
        ("from,to,separation\nA,B,\nB,C,2\n", "line 2, column 3", "is empty"),
        ("from,to,separation\nMill,B,1\nmill,C,2\n", "line 3, column 1", "may or may not be"),
        ("from,to,distance\nA,B,1\n", "line 1, column 3", "is ambiguous"),
        ("cell,lat,lon\nA,120,50\ndistance,separation\n1,1", "line 2", "from -90 to 90"),
        ("cell,x,y,lat,lon\nA,1,1,1,1\ndistance,separation\n1,1", "line 1", "positions once"),
        (SITES + "C,,\ndistance,separation\n1,1", "line 4, column 1", '"C" has no position'),
        (SITES + "distance,separation\n1,1\n2,2", "line 6", "must fall as distances grow"),
        (SITES + "distance,separation\n0,1", "line 5", "must be above 0"),
        ("objective,lowest" + PAIRS, "line 1", '"span" or "highest"'),
        ("setting,value\nspeed,3" + PAIRS, "line 2, column 1", "unknown setting"),
    ],
)
def test_refusals(tmp_path, text, place, cause):
    message = refusal(saved(tmp_path, "net.csv", text))
    assert message.startswith(f", {place}:")
    assert cause in message


def test_cells_without_separations_are_not_an_instance(tmp_path):
    assert "no reuse distances" in refusal(saved(tmp_path, "net.csv", SITES))
    assert "no separations" in refusal(saved(tmp_path, "net.csv", "cell,demand\nA,1\n"))


def workbook(path, **sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_workbook_with_a_table_on_each_sheet(tmp_path):
    path = workbook(
        tmp_path / "net.xlsx",
        Notes=[["Survey of the north"], ["Drawn up in spring"]],
        Matrix=[["Separations"], [], [None, None, 1, 2], [None, 1, 3.0, "2"], [None, 2, 2, 4]],
        Demand=[["Cell", "Demand"], [1, 0.1 * 3 * 10], ["2", 1]],
    )
    assert quietly(read, path) == Instance.build(
        {"1": 3, "2": 1}, {("1", "2"): 2}, cosite={"1": 3, "2": 4}
    )


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("=1+1", "formula without a saved value"),
        (datetime.date(2024, 1, 12), "the date 12 Jan 2024"),
        ("#REF!", "#REF!"),
        (True, '"True"'),
        (1.5, "whole number"),
    ],
)
def test_workbook_refusals_name_sheet_and_cell(tmp_path, value, cause):
    rows = [["from", "to", "separation"], ["A", "B", value]]
    message = refusal(workbook(tmp_path / "net.xlsx", Pairs=rows))
    assert message.startswith(', sheet "Pairs", cell C2:')
    assert cause in message
