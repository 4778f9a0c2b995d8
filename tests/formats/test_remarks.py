"""Titles, stray rows, unknown columns and totals: each is read, refused or plainly harmless."""

import pytest

from capverify import Instance, read, read_plan
from tests.formats.helpers import quietly, refusal, saved, with_notices

CELLS = "cell,demand\nA,1\nB,1\n"
PAIRS = "\nfrom,to,separation\nA,B,2\n"
PLAIN = Instance.build({"A": 1, "B": 1}, {("A", "B"): 2})


def placed(line):
    """The network with this line above, between and below its tables, and the line's number."""
    return [
        (f"{line}\n{CELLS}{PAIRS}", 1),
        (f"{CELLS}\n{line}\n{PAIRS}", 5),
        (f"{CELLS}{PAIRS}\n{line}\n", 8),
    ]


@pytest.mark.parametrize(
    "line",
    [
        *("Frequency plan 2024", "Channel plan v2", "GSM 900 band plan", "Survey 12-14 March"),
        *("Separation matrix for 21 cells", "Exported on 2024-05-01 12:30", "Wi-Fi 2.4 GHz survey"),
        *("Internal use only", "Unit: Radio Planning", "Step 1: cells", "Channel requirements"),
        *("Co-site and adjacent channel constraints", "Number of cells: 21", "# Band: 1-4"),
    ],
)
def test_harmless_remarks(tmp_path, line):
    for text, _ in placed(line):
        assert quietly(read, saved(tmp_path, "net.csv", text)) == PLAIN


@pytest.mark.parametrize(
    "line",
    [
        *("Band: ARFCN 1-3 and 6", "Channels 1-3 & 6", "channels,1 2 3 6", "channels,1,2,3,6"),
        *("Allowed: 1, 2, 3, 6", "ARFCN,1..3 6", "Spectrum = 1 to 3; 6", "Channels\n1\n2\n3\n6"),
        *("band,1..3,6,from the licence", "setting,value,remark\nband,1..3 6,checked"),
        *("Allowed channels\n1,2,3,6", "band,1..6\nblocked,4\nBlocked: 5"),
    ],
)
def test_a_plain_band_is_read(tmp_path, line):
    for text, _ in placed(line):
        allowed = quietly(read, saved(tmp_path, "net.csv", text)).allowed
        assert allowed == dict.fromkeys((0, 1), (1, 2, 3, 6))


@pytest.mark.parametrize(
    "line",
    [
        *("Do not use channel 13", "Avoid 476-482 MHz", "Minimum spacing 350 kHz", "Kanäle 1-13"),
        *("A and B must not share a channel", "All cells at least 2 apart", "A stays on 5"),
        *("North cluster (ARFCN 512-540)", "Even channels only", "Free of intermodulation"),
        *("Guard band,2", "Reserved,5", "Gesperrt: 3, 4", "Band: GSM 900", "We hold 1 to 24"),
        *(
            "channels,12",
            "Channels available: 12",
            "band,470,494",
            "all pairs,about 2",
            "cosite,2,but 3 for channel 1",
        ),
    ],
)
def test_what_may_be_a_constraint_is_refused_by_its_line(tmp_path, line):
    for text, number in placed(line):
        assert refusal(saved(tmp_path, "net.csv", text)).startswith(f", line {number}")


def test_the_band_binds_cells_with_their_own_channels(tmp_path):
    text = "Band: 1-4\ncell,allowed\nA,3..9\nB,\n" + PAIRS
    assert quietly(read, saved(tmp_path, "net.csv", text)).allowed == {0: (3, 4), 1: (1, 2, 3, 4)}


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        *(("BCCH", "12"), ("Channel", "6"), ("Tuning (MHz)", "470"), ("Neighbours", "B")),
        *(("Licence", "1..4"), ("Kanäle", "1 6 11"), ("Notes", "avoid ch 3"), ("Guard", "2")),
    ],
)
def test_a_column_that_may_be_a_constraint_is_refused_until_set_aside(tmp_path, heading, value):
    text = f"cell,demand,{heading}\nA,1,{value}\nB,1,\n{PAIRS}"
    assert ", column 3:" in refusal(saved(tmp_path, "net.csv", text))
    assert quietly(read, saved(tmp_path, "net.csv", text.replace(heading, f"# {heading}"))) == PLAIN


@pytest.mark.parametrize(
    "header",
    [
        "Cell Name,Site,No. of TRX,Allowed ARFCN",
        "CellName,SiteName,TRX count,Permitted ARFCNs",
        "Sector ID,Site ID,# TRX,Channel list",
        "CELL_ID,BTS,Number of carriers,Allowed channels\n,,(count),(ARFCN)",
        "Cell,Site,TRX,Allowed\n,,[-],[-]",
    ],
)
def test_an_operators_export(tmp_path, header):
    text = f"{header}\nN1,North,2,1..9\nN2,North,3,1..9\nS1,South,1,1..9\nGrand total,,6\n"
    text += "\nServing cell,Neighbour cell,Separation\n,,channels\nN2,S1,1\nN1,N2,1\nTotal,,2\n"
    instance, notices = with_notices(read, saved(tmp_path, "net.csv", text))
    assert (instance.cells, instance.demands) == (("N1", "N2", "S1"), (2, 3, 1))
    assert instance.allowed[2] == tuple(range(1, 10))
    assert any("same site,2" in notice for notice in notices)
    for settings in ("same site,2\ncosite,3", "Co-site separation,2\nCo-cell separation,3"):
        instance = quietly(read, saved(tmp_path, "net.csv", f"{settings}\n\n{text}"))
        assert (instance.separations, instance.cosite) == ({(0, 1): 2, (1, 2): 1}, (3, 3, 3))


@pytest.mark.parametrize(
    "rows", ["A,1\nB,1\nTotal TRX,2", "Total,2\nA,1\nB,1", "A,1\nB,1\nAll cells,2", "A,1\nB,1\n,2"]
)
def test_totals_of_cells(tmp_path, rows):
    instance, [notice] = with_notices(
        read, saved(tmp_path, "net.csv", f"cell,TRX\n{rows}\n{PAIRS}")
    )
    assert (instance, "row of totals" in notice) == (PLAIN, True)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,separation,type\nA,B,2,exact\n",
        "from,to,separation,max\nA,B,2,5\n",
        "channel,frequency,legal\nR1,5,yes\nR2,9,no\n" + PAIRS,
        "Spectrum\nfrom,to\n1,4\n60,85\n" + PAIRS,
    ],
)
def test_what_would_change_the_meaning_of_a_table_is_refused(tmp_path, text):
    assert refusal(saved(tmp_path, "net.csv", text)).startswith((", line 1", ", line 2"))


def test_co_site_beside_shared_sites_has_two_meanings(tmp_path):
    text = "Cell,Site,TRX\nA,N,2\nB,N,1\n\nCo-site separation,2\n" + PAIRS
    assert refusal(saved(tmp_path, "net.csv", text)).startswith(
        ', line 5: "Co-site separation" may'
    )


def test_an_export_of_network_and_plan_with_sectors_numbered_by_site(tmp_path):
    text = "Site,Sector,TRX,BCCH,TCH1\nA,1,2,5,9\nA,2,1,7,\nB,1,1,3,\n"
    rest = "\nCell,Neighbour\nA-1,B-1\n"
    assert 'before each of "BCCH", "TCH1"' in refusal(saved(tmp_path, "net.csv", text + rest))
    text = text.replace("BCCH,TCH1", "# BCCH,# TCH1")
    instance = quietly(read, saved(tmp_path, "net.csv", text + rest))
    assert (instance.demands, instance.separations) == ((2, 1, 1), {(0, 2): 1})
    plan = quietly(read_plan, saved(tmp_path, "plan.csv", text), instance)
    assert plan == {"A-1": [5, 9], "A-2": [7], "B-1": [3]}
    assert "counts channels" in refusal(saved(tmp_path, "plan.csv", "cell,TRX\nA-1,2\n"), instance)


def test_totals_of_a_matrix(tmp_path):
    text = ",A,B,Total\nA,1,2,3\nB,2,1,3\nTotal,3,3,6\n"
    assert quietly(read, saved(tmp_path, "net.csv", text)) == PLAIN


@pytest.mark.parametrize("name", ["Band", "Priority", "Locked", "TRX", "Signal", "MHz", "Step"])
def test_a_name_of_both_a_row_and_a_column_is_a_cell(tmp_path, name):
    expected = Instance.build({name: 1, "B": 1}, {(name, "B"): 2})
    matrix = f",{name},B\n{name},1,2\nB,2,1\n"
    lists = f"cell,demand,cosite\n{name},1,1\nB,1,1\n\nfrom,to,separation\n{name},B,2\n"
    for text in (matrix, lists):
        assert quietly(read, saved(tmp_path, "net.csv", text)) == expected


def test_an_apostrophe_makes_a_cell_of_what_looks_like_a_rule(tmp_path):
    text = "cell,demand\nA,1\nGuard band,2\n\nall pairs,1\n"
    assert "put an apostrophe" in refusal(saved(tmp_path, "net.csv", text))
    assert read(saved(tmp_path, "net.csv", text.replace("G", "'G"))).cells == ("A", "Guard band")


def test_cells_may_be_called_after_settings(tmp_path):
    text = "name,demand\nLead,1\nBand,2\nUnit,1\n\nfrom,to,separation\nLead,Unit,1\nBand,Lead,2\n"
    instance = quietly(read, saved(tmp_path, "net.csv", text))
    assert (instance.demands, instance.separations) == ((1, 2, 1), {(0, 1): 2, (0, 2): 1})


@pytest.mark.parametrize(
    "rows",
    [
        "2a-b,3\na+b-c,3",
        "intermodulation,3",
        "intermodulation,2a-b a+b-c,3",
        'products,spacing,cells\n2f1-f2,3,A B\n"a+b-c",3,A,B',
    ],
)
def test_intermodulation(tmp_path, rows):
    groups = read(saved(tmp_path, "net.csv", f"{CELLS}{PAIRS}\n{rows}\n")).intermodulation
    rules = {
        (product, group.spacing, group.cells) for group in groups for product in group.products
    }
    assert rules == {("2a-b", 3, (0, 1)), ("a+b-c", 3, (0, 1))}


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.dzn", "n = 3;", "MiniZinc data"),
        ("a.txt", "n = 2;\nsep = [| 1, 2 | 2, 1 |];\n", "MiniZinc data"),
        ("a", "num_variables = 5;\ncosts = [1,2];\n", "MiniZinc data"),
        ("a.in", "DM 0 100\nDM 0 200\nTR 1 0 0\n", "ROADEF FAPP"),
        ("a.xml", '<?xml version="1.0"?><graphml>', "GraphML"),
        ("a.txt", "graph [\n  node [ id 0 ]\n]", "GML"),
    ],
)
def test_other_formats_are_refused_by_name(tmp_path, name, content, cause):
    assert cause in refusal(saved(tmp_path, name, content))
