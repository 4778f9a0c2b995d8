"""What a workbook holds beside plain values, as openpyxl, XlsxWriter and LibreOffice save it."""

from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from openpyxl.comments import Comment

from capverify import Instance, read
from tests.formats.helpers import quietly, refusal, with_notices

SAMPLES = Path(__file__).parent / "samples"
ROWS = [
    *(["cell", "demand", "allowed"], ["A", 1, "1..5"], ["B", 1, "1..5"], []),
    *(["from", "to", "separation"], ["A", "B", 2]),
]


def written(path, change=None, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for title, rows in {"Network": ROWS, **sheets}.items():
            sheet = book.add_worksheet(title)
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
        if change:
            change(book, book.worksheets()[0])
    return path


def test_a_workbook_that_libreoffice_saved():
    instance, notices = with_notices(read, SAMPLES / "libreoffice.xlsx")
    assert instance == Instance.build(
        {"Lead": 1, "Choir": 2, "Piano": 1},
        {("Lead", "Choir"): 0.35, ("Choir", "Piano"): 0.4},
        cosite={"Choir": 0.3},
        unit="MHz",
        allowed=[470 + k / 40 for k in range(41) if not 20 <= k <= 28],
        presets={"Lead": [470.1]},
    )
    for remark in ("row(s) 12", "column(s) D", "that in C4", '"Blocked": is hidden, and was read'):
        assert any(remark in notice for notice in notices)


def test_formulas_that_nothing_calculated(tmp_path):
    path = written(tmp_path / "net.xlsx", lambda _, sheet: sheet.write("C6", "=2+3"))
    assert refusal(path).startswith(', sheet "Network", cell C6: holds a formula that no')
    assert "cell C2: holds a formula that no" in refusal(SAMPLES / "libreoffice-uncalculated.xlsx")


@pytest.mark.parametrize(
    ("formula", "value", "accepted"),
    [("=B2-1", 0, True), ("=MAX(2,3)", 3, True), ("=B2+1", 0, False), ("=MAX(2,3)", 0, False)],
)
def test_saved_values_without_a_request_to_calculate(tmp_path, formula, value, accepted):
    def change(book, sheet):
        book.calc_on_load = False
        sheet.write_formula("C6", formula, None, value)

    path = written(tmp_path / "net.xlsx", change)
    if accepted:
        assert read(path).separation(0, 1) == value
    else:
        assert "cell C6" in refusal(path)


def test_a_merged_value_binds_every_row_and_a_merged_title_none(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Valley"], ["cosite", 3], *ROWS]:
        book.active.append(row)
    for cells in ("A1:C1", "B2:C2", "C4:C5"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "net.xlsx")
    instance = quietly(read, tmp_path / "net.xlsx")
    assert (instance.allowed[1], instance.cosite) == ((1, 2, 3, 4, 5), (3, 3))


@pytest.mark.parametrize(
    "sheets",
    [
        {"Blocked": [[3], [4]]},
        {"Other": [["Blocked channels"], [3], [4]]},
        {"Blocked": [["Channel"], [3], [4]]},
        {"Forbidden": [["channels", "3 4"]]},
        {"Out of use": [["3..4"]]},
        {"Blocked": [["cell", "channels"], ["A", "3 4"], ["B", "3 4"]]},
        {"Channels": [[1], [2], [5], [9]]},
    ],
)
def test_a_sheet_of_channels_is_read(tmp_path, sheets):
    instance = read(written(tmp_path / "net.xlsx", **sheets))
    assert instance.allowed == dict.fromkeys((0, 1), (1, 2, 5))


@pytest.mark.parametrize(
    "sheets",
    [
        {"Licence": [["Channel"], [3], [4]]},
        {"Licence": [[3]]},
        {"Blocked": [["TV 3 and TV 4"]]},
        {"TV": [["channel", "frequency"], ["T1", 3]]},
        {"Notes": [["Do not use channel 3"]]},
        {"ARFCN 1-4": [["Drawn up in spring"]]},
    ],
)
def test_a_sheet_that_may_hold_a_constraint_is_refused(tmp_path, sheets):
    assert f'sheet "{next(iter(sheets))}"' in refusal(written(tmp_path / "net.xlsx", **sheets))


def test_comments_and_text_boxes(tmp_path):
    path = written(tmp_path / "net.xlsx", lambda _, s: s.insert_textbox("F1", "Never channel 2"))
    assert '"Never channel 2" may be a constraint' in refusal(path)
    book = openpyxl.load_workbook(written(path))
    book.active["A2"].comment = Comment("New mast", "")
    book.save(path)
    assert read(path).cells == ("A", "B")
    book.active["A2"].comment = Comment("Avoid channel 3", "")
    book.save(path)
    assert "may be a constraint" in refusal(path)
