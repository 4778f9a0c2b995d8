import pytest

from capverify import Instance, read
from tests.formats.helpers import refusal, saved, with_notices

CLEAN = "c a comment\np band 3 3\ne 1 1 4\ne 1 2 2\ne 2 3\nn 1 2\nn 3 0\n"
EXPECTED = Instance.build({"1": 2, "2": 1, "3": 0}, {("1", "2"): 2, ("2", "3"): 1}, cosite={"1": 4})


@pytest.mark.parametrize(
    "text",
    [
        *(CLEAN.replace("band", kind) for kind in ("band", "edge", "edges", "col")),
        CLEAN.upper(),
        CLEAN.replace(" ", " \t").replace("\n", "\r\n\r\n"),
        CLEAN.replace("1 2 2", "1.0 2 2,0"),
        CLEAN.replace("3 3", "3 6"),
        CLEAN.replace("3 3", "3 1"),
        CLEAN + "e 2 1 2\ne 2 2\ne 3 3 0\ne 1 3 0\nn 1 2\n",
        CLEAN.encode("utf-16"),
    ],
)
@pytest.mark.parametrize("name", ["net.col", "net.txt"])
def test_dialects(tmp_path, name, text):
    assert with_notices(read, saved(tmp_path, name, text)) == (EXPECTED, [])


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        (CLEAN.replace("3 3", "3 9"), "line 2: declares 9 edges but lists 3"),
        (CLEAN + "n 2 5\n", "line 8: cell 2 has several channels"),
    ],
)
def test_doubtful_files_get_a_notice(tmp_path, text, remark):
    _, [notice] = with_notices(read, saved(tmp_path, "net.col", text))
    assert remark in notice


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("e 2 1 3", "is 3 here but 2 on line 4"),
        ("e 1 1 5", "is 5 here but 4 on line 3"),
        ("n 1 3", "is 3 here but 2 on line 6"),
        ("e 1 4", "unknown cell 4"),
        ("e 0 1", "unknown cell 0"),
        ("e 1 3 -1", "at least 0"),
        ("n 2 1.5", "whole number"),
        ("e 1", "expected"),
        ("e 1 3 1 1", "expected"),
        ("p edge 3 3", 'second "p" line'),
        ("x 1 2", "starts with c, p, e, n or f"),
        ("e 2 2 0\nn 2 2", "is 0, but it demands 2"),
    ],
)
def test_refusals(tmp_path, line, cause):
    message = refusal(saved(tmp_path, "net.col", CLEAN + line))
    assert message.startswith(", line 8:")
    assert cause in message


def test_the_problem_line_is_required(tmp_path):
    assert "must come before" in refusal(saved(tmp_path, "net.col", "e 1 2\np edge 2 1\n"))
    assert "not a DIMACS file" in refusal(saved(tmp_path, "net.col", "c only this\n"))
    assert '"cnf"' in refusal(saved(tmp_path, "net.col", "p cnf 2 1\n"))


@pytest.mark.parametrize(
    ("name", "count"), [("philadelphia", 9), ("geom", 33), ("mscap", 20), ("colouring", 10)]
)
def test_public_files_keep_every_edge(public_data, name, count):
    paths = sorted((public_data / name).glob("*.col"))
    assert len(paths) == count
    for path in paths:
        instance, notices = with_notices(read, path)
        lines = [line.split() for line in path.read_text().splitlines()]
        edges = [[*map(int, words[1:]), 1] for words in lines if words[:1] == ["e"]]
        assert all(instance.separation(u - 1, v - 1) == c for u, v, c, *_ in edges)
        assert len(instance.separations) == len({frozenset(e[:2]) for e in edges if e[0] != e[1]})
        assert not notices


def test_lists_of_colours(tmp_path):
    path = saved(tmp_path, "net.col", "p edge 3 1\ne 1 2\nf 1 5 1 2 3 4 \nf 2\n")
    instance, [notice] = with_notices(read, path)
    assert instance.allowed == {0: (1, 2, 3, 4, 5), 1: ()}
    assert 'such as 3, have no "f" line' in notice
    assert "other allowed channels" in refusal(saved(tmp_path, "a.col", CLEAN + "f 1 2\nf 1 3"))
