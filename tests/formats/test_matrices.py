"""Every way to lay out one network as a matrix must read as that network."""

from itertools import product

import pytest

from capverify import read
from tests.formats.helpers import (
    DEMANDS,
    MATRIX,
    NAMES,
    network,
    quietly,
    refusal,
    saved,
    with_notices,
)

NUMBERS = ("1", "2", "3", "4")
SHAPES = {
    "full": lambda i, j: True,
    "lower": lambda i, j: j <= i,
    "upper": lambda i, j: j >= i,
    "strictly lower": lambda i, j: j < i,
    "strictly upper": lambda i, j: j > i,
    "blank zeros": lambda i, j: MATRIX[i][j],
}
DEMAND_PLACES = (
    "row above",
    "row below",
    "first column",
    "last column",
    "table above",
    "table below",
)


def laid_out(names, shape, header, labels, demands, corner):
    body = [[MATRIX[i][j] if SHAPES[shape](i, j) else "" for j in range(4)] for i in range(4)]
    top = list(names)
    if demands.endswith("column"):
        at = 0 if demands == "first column" else 4
        top.insert(at, "demand")
        for row, demand in zip(body, DEMANDS, strict=True):
            row.insert(at, demand)
    if labels:
        top = [corner, *top]
        body = [[name, *row] for name, row in zip(names, body, strict=True)]
    if demands.startswith("row"):
        body.insert(0 if demands == "row above" else 4, ["demand", *DEMANDS])
    rows = [top, *body] if header else body
    table = [["cell", "demand"], *zip(names, DEMANDS, strict=True)]
    if demands.startswith("table"):
        rows = [*table, [], *rows] if demands == "table above" else [*rows, [], *table]
    return [["cosite", 9], [], *rows] if shape.startswith("strictly") else rows


def expected(names, shape):
    if shape.startswith("strictly"):
        return network(
            names, matrix=[[9 if i == j else MATRIX[i][j] for j in range(4)] for i in range(4)]
        )
    return network(names)


def as_text(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


SAVED_AS = {
    "clean": as_text,
    "semicolons and decimal commas": lambda rows: as_text(
        [[f"{x},0" if isinstance(x, int) else x for x in row] for row in rows], ";"
    ),
    "tabs and a title": lambda rows: "Network of the north, 2024 survey\n\n" + as_text(rows, "\t"),
    "empty rows": lambda rows: as_text(rows).replace("\n", "\n,,\n"),
    "a margin": lambda rows: as_text([["Title"], *(["", "", *row] for row in rows)]),
}


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("demands", DEMAND_PLACES)
def test_every_layout(tmp_path, shape, demands, saved_as):
    styles = [
        *product((NAMES, NUMBERS), [True], [True], ("", "cell", "from\\to")),
        (NAMES, True, False, ""),
        (NAMES, False, True, ""),
        (NUMBERS, False, False, ""),
    ]
    for names, header, labels, corner in styles:
        if not header and demands.endswith("column") and shape != "full":
            continue
        if not header and not labels and demands == "table above":
            names = NAMES
        text = SAVED_AS[saved_as](laid_out(names, shape, header, labels, demands, corner))
        assert quietly(read, saved(tmp_path, "net.csv", text)) == expected(names, shape), text


@pytest.mark.parametrize(
    "text",
    [
        "3 1 2 4\n5 2 0 1\n2 6 3 0\n0 3 7 2\n1 0 2 8\n",
        "4\n3 1 2 4\n\n5 2 0 1\n2 6 3 0\n0 3 7 2\n1 0 2 8",
        "Problem 7 of the survey\n3\t1 2  4\n5 2 0 1\n2 6 3 0\n0 3 7 2\n1 0 2 8\n",
        "# comment\n3 1 2 4 # demands\n5\n2 6\n0 3 7\n1 0 2 8\n",
        "3 1 2 4\n5 2 0 1\n  6 3 0\n    7 2\n      8\n",
        "3\n1\n2\n4\n\n5 2 0 1\n2 6 3 0\n0 3 7 2\n1 0 2 8\n",
        "3 1 2\n4\n5 2 0\n1\n2 6 3\n0\n0 3 7\n2\n1 0 2\n8\n",
        "Demand vector:\n3 1 2 4\nCompatibility matrix:\n5 2 0 1\n2 6 3 0\n0 3 7 2\n1 0 2 8\n",
        "Demand vector: 3 1 2 4\n5 2 0 1\n2 6 3 0\n0 3 7 2\n1 0 2 8\n",
        "D = (3, 1, 2, 4)\nC =\n5 2 0 1\n2 6 3 0\n0 3 7 2\n1 0 2 8\n",
        "M = [3,1,2,4]\nC = [[5,2,0,1],\n[2,6,3,0],\n[0,3,7,2],\n[1,0,2,8]]\n",
        "3,0 1,0 2,0 4,0\n5,0 2,0 0,0 1,0\n2,0 6,0 3,0 0,0\n0,0 3,0 7,0 2,0\n1,0 0,0 2,0 8,0\n",
        "3,1,2,4\n5,2,0,1\n2,6,3,0\n0,3,7,2\n1,0,2,8\n",
        "3, 1, 2, 4\n5, 2, 0, 1\n2, 6, 3, 0\n0, 3, 7, 2\n1, 0, 2, 8\n",
        "5;2;0;1\n2;6;3;0\n0;3;7;2\n1;0;2;8\n3;1;2;4\n",
        "3 1 2 4\n5 2 0 1\n- 6 3 0\n- - 7 2\n- - - 8\n",
    ],
)
def test_demand_vector_then_matrix(tmp_path, text):
    assert with_notices(read, saved(tmp_path, "net.txt", text)) == (network(NUMBERS), [])


@pytest.mark.parametrize(
    "text",
    [
        "Harbour Mill Ridge Quay\nHarbour 5 2 0 1\nMill 2 6 3 0\nRidge 0 3 7 2\n"
        "Quay 1 0 2 8\ndemand 3 1 2 4",
        "Harbour Mill Ridge Quay\n3 1 2 4\n5 2 0 1\n2 6 3 0\n0 3 7 2\n1 0 2 8".replace(" ", ","),
        ",Harbour,Mill,Ridge,Quay\nHarbour,5,2,0,1\nMill,6,3,0\nRidge,7,2\nQuay,8\ndemand,3,1,2,4",
        ",Harbour,Mill,Ridge,Quay,demand\nQUAY,1,0,2,8,4\nmill,2,6,3,0,1\nHarbour,5,2,0,1,3\nRidge,0,3,7,2,2",
        "demand,3,1,2,4\n,Harbour,Mill,Ridge,Quay\nHarbour,5\nMill,2,6\nRidge,0,3,7\nQuay,1,0,2,8",
        ",Harbour,Mill,Ridge,Quay\nHarbour,5\nMill,2,6\nRidge,0,3,7\nQuay,1,0,2,8\n\nHarbour,3\nMill,1\nRidge,2\nQuay,4",
        "cell,Harbour,Mill,Ridge,Quay\ndemand,3,1,2,4\n\n5\n2,6\n0,3,7\n1,0,2,8",
        ",Harbour,Mill,Ridge,Quay,,cell,demand\nHarbour,5,,,,,Quay,4\nMill,2,6,,,,Mill,1\nRidge,0,3,7,,,Ridge,2\nQuay,1,0,2,8,,Harbour,3",
    ],
)
def test_other_named_layouts(tmp_path, text):
    instance = read(saved(tmp_path, "net.csv", text))
    assert instance.restricted([instance.index[name] for name in NAMES]) == network()


@pytest.mark.parametrize(
    "names", [("A", "B", "C"), ("X", "Y", "Z"), ("P", "Q", "R"), ("101", "205", "17")]
)
@pytest.mark.parametrize("corner", ["", "cell", "Town"])
def test_cells_may_be_named_like_headings(tmp_path, names, corner):
    matrix = [row[:3] for row in MATRIX[:3]]
    rows = [
        [corner, *names, "demand"],
        *([n, *row, 2] for n, row in zip(names, matrix, strict=True)),
    ]
    assert read(saved(tmp_path, "net.csv", as_text(rows))) == network(names, (2, 2, 2), matrix)


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("Philadelphia 1\n2 1\n3 1\n1 4\n", '"Philadelphia 1" is skipped'),
        ("cell,A,B,demand,notes\nA,3,1,2,new\nB,1,4,1,\n", 'not read: "notes"'),
        ("1 2\n3 1\n1 4\n", "are read as demands, not as cell names"),
        ("101,3,1\n205,1,4\n", "are read as demands, not as cell names"),
    ],
)
def test_doubtful_readings_are_reported(tmp_path, text, remark):
    instance, [notice] = with_notices(read, saved(tmp_path, "net.txt", text))
    assert (instance.cosite, instance.separations) == ((3, 4), {(0, 1): 1})
    assert remark in notice


@pytest.mark.parametrize(
    ("last_row", "remark"),
    [("C,0,,3", "both zeros and blanks"), ("C,2,3", 'no diagonal entry for "C"')],
)
def test_a_gap_in_a_triangle_is_reported(tmp_path, last_row, remark):
    text = f"demand,1,1,1\n,A,B,C\nA,3\nB,1,3\n{last_row}\n"
    _, [notice] = with_notices(read, saved(tmp_path, "net.csv", text))
    assert remark in notice


def test_numbered_cells_above_a_triangle(tmp_path):
    text = as_text(laid_out(NUMBERS, "lower", False, False, "table above", ""))
    assert read(saved(tmp_path, "net.csv", text)) == network(NUMBERS)


def test_a_matrix_alone_says_that_demands_are_one(tmp_path):
    instance, notices = with_notices(read, saved(tmp_path, "net.csv", "0,2,1\n2,0,1\n1,1,0\n"))
    assert instance == network(NUMBERS[:3], (1, 1, 1), [[1, 2, 1], [2, 1, 1], [1, 1, 1]])
    assert "gives no demands: each of its 3 cells gets 1" in notices[0]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (",A,B\nA,3,1\nB,2,3\n", "line 3, column 2", "is 2 here but 1 on line 2, column 3"),
        (",A,B\nA,3,0\nB,2,3\n", "line 2, column 3", "must be symmetric"),
        ("2,1,4\n3,1,0\n1,3,2\n0,1,3\n", "line 4, column 2", "must be symmetric"),
        (",A,B,C\nA,3,1,2\nB,1,3,1\nC,,1,3\n", "line 2, column 4", "blank across the diagonal"),
        (",A,A\nA,3,1\nA,1,3\n", "line 1, column 3", '"A" is repeated'),
        (",A,B\nA,3,1\nA,1,3\n", "line 3, column 1", '"A" is repeated'),
        (",A,B,C\nA,3,1,0\nB,1,3,0\nD,0,0,3\n", "line 4, column 1", 'unknown cell "D"'),
        (",A,B,C\nA,3,1,0\nB,1,3,0\n", "line 1", 'no row for "C"'),
        (",A,B\nA,3,1,4\nB,1,3\n", "line 2, column 4", "under no cell name"),
        (",A,B,demand\nA,3,1,2.5\nB,1,3,1\n", "line 2, column 4", "must be a whole number"),
        (",A,B,demand\nA,3,1,\nB,1,3,1\n", "line 2, column 4", "is empty"),
        (",A,B,demand\nA,0,1,2\nB,1,0,1\n", "line 2, column 2", "is 0, but it demands 2"),
        (",A,B\nA,3,-1\nB,-1,3\n", "line 2, column 3", "at least 0"),
        (",A,B\nA,3,1\nB,one,3\n", "line 3, column 2", '"one"'),
        (",A,B\nA,3,one\nB,1,3\n", "line 2, column 3", '"one"'),
        (",A,B\nA,3,1\nB,1,3\ndemand,1,2,3\n", "line 4", "more values than the 2 cells"),
        ("demand,1,2,3\n,A,B\nA,3,1\nB,1,3\n", "line 1, column 2", "3 demand(s) for 2 cells"),
        ("1,2,3\n3,1,0\n1,3,2\n0,2,3\n", "line 1, column 1", "may be demands or cell names"),
        ("2,3\n3,1\n1,4\n", "line 1", "may be in the first row or in the last row"),
        ("2 1 4\n3 1 0\n1 3\n0 2 3\n", "line 3", "has 2 number(s)"),
        ("4 2 4\n1 2\n1\n", "line 1", "the demands may be absent or in the first row"),
        ("1,2,1\n1,3,2\n2,3,1\n2,4,1\n3,4,2\n", "line 5", '"from, to, separation"'),
        ("Title\nA,3\nB,1,3\n", "line 1", "may be a title, or the first cell"),
        ("cell,A,B,demand\nAa,3,1,2\nB,1,3,1\n", "line 2, column 1", 'unknown cell "Aa"'),
        ("demand,A,B,cell\n2,3,1,A\n1,1,3,B\n", "line 1, column 4", "in its first column"),
        ("Zelle;Bedarf\nA;3\nB;1\n", "line 1", "neither known headings nor"),
        (",2,1\n,,1\n", "line 1", "may or may not hold the diagonal"),
    ],
)
def test_refusals(tmp_path, text, place, cause):
    message = refusal(saved(tmp_path, "net.csv", text))
    assert message.startswith(f", {place}:")
    assert cause in message
