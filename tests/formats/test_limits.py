"""Files past a limit are refused by name of that limit. benchmarks/formats_limits.py times them."""

import io
import zipfile

import pytest
from openpyxl import Workbook

from capverify import InputError, Instance
from capverify.formats import limits, write_instance
from tests.formats.helpers import refusal, saved

SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        ("a.col", lambda: "p edge 99999999999 1", "the limit is 200,000"),
        ("a.col", lambda: "p edge 1 0\nn 1 1e99", "the limit is 5,000,000"),
        ("a.col", lambda: "p edge 2 0\nn 1 4000000\nn 2 4000000", "the limit is 5,000,000"),
        ("a.col", lambda: "p edge 2 1\ne 1 2 99999999999", "the limit is 1,000,000,000"),
        ("a.toml", lambda: 'allowed = "0-999999999999"\ncells.A = 1', "limit of 2,000,000"),
        ("a.toml", lambda: 'cells.A = { demand = 2, presets = "1-1000000" }', "demand of 2"),
        ("a.toml", lambda: f"cells.{'A' * 201} = 1", "limit of 200 characters"),
        ("a.toml", lambda: "a = " + "[" * 9999, "line 1: nesting is deeper than the limit of 32"),
        ("a.toml", lambda: "a." * 9999 + "a = 1", "nesting is deeper"),
        ("a.json", lambda: '{"a":\n' * 9999, "line 33: nesting is deeper"),
        ("a.json", lambda: "[" + "0," * 5_000_000, "limit of 5,000,000"),
        ("a.csv", lambda: "1," * 5_000_001, "limit of 5,000,000"),
        ("a.csv", lambda: "1\n" * 2_000_001, "limit of 2,000,000"),
        ("a.csv", lambda: "a,b\n1," + "x" * 200_000, "line 2: a quote is not closed, or a field"),
        ("a.csv", lambda: "cell,demand" + ",note" * 2000, "more columns than the limit of 1,000"),
        ("a.csv", lambda: f",A,{'0' * 130_000}x\nA,1,1", "limit of 200 characters"),
        ("a.capcert", lambda: b"PK\x03\x04", "is a certificate"),
        ("a.xlsx", lambda: b"\xd0\xcf\x11\xe0 and so on", "old .xls workbook"),
        ("a.xlsx", lambda: b"PK\x03\x04 and no more", "is damaged"),
        ("a.csv", lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        ("a.csv", lambda: " \n\n", "is empty"),
    ],
)
def test_refusals(tmp_path, name, make, cause):
    assert cause in refusal(saved(tmp_path, name, make()))


def test_file_size(tmp_path):
    with (tmp_path / "a.col").open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    assert "limit of 50 MB" in refusal(tmp_path / "a.col")


def workbook_with(rows, prologue=b""):
    empty, packed = io.BytesIO(), io.BytesIO()
    Workbook().save(empty)
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            content = old.read(name)
            if name == SHEET:
                head, _, tail = content.partition(b"<sheetData")
                tail = tail[tail.index(b"<pageMargins") :]
                content = b"%s%s<sheetData>%s</sheetData>%s" % (prologue, head, rows, tail)
            new.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: workbook_with(b" " * limits.MAX_FILE_BYTES), "more bytes unpacked"),
        (lambda: workbook_with(b"<row>" + b"<c/>" * 300_000 + b"</row>"), "XML elements"),
        (lambda: workbook_with(b'<row r="9999999999"><c><v>1</v></c></row>'), "1,048,576 rows"),
        (
            lambda: workbook_with(
                b"<row><c><v>&a;</v></c></row>", b'<!DOCTYPE w [<!ENTITY a "1">]>'
            ),
            "is damaged",
        ),
    ],
)
def test_workbook_bombs(tmp_path, make, cause):
    assert cause in refusal(saved(tmp_path, "a.xlsx", make()))


def test_a_file_that_could_not_be_read_back_is_not_written(tmp_path):
    with pytest.raises(InputError, match="limit of 5,000,000"):
        write_instance(tmp_path / "a.txt", Instance.build({str(v): 1 for v in range(3000)}))
    assert not list(tmp_path.iterdir())
