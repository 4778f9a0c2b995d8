import pytest

from capverify import Instance, read
from tests.formats.helpers import quietly, refusal, saved, with_notices

FILES = {
    "DOM.TXT": "  0  4  16  30 254 268\n  1  2  30 268\n",
    "var.txt": "  1  0  16 0\n  2  0\n  7  1\n\0",
    "Ctr.txt": "  1  2 D = 238\r\n  7  1 C >  10 0\r\n  1  7 L > 3\r\n  2  7 C > 0\r\n",
}


def folder_with(folder, **changes):
    for name, text in FILES.items():
        saved(folder, name, changes.get(name[:3].lower(), text))
    return folder


def test_greater_than_is_strict_and_the_objective_is_span(tmp_path):
    wide = [16, 30, 254, 268]
    expected = Instance.build(
        {"1": 1, "2": 1, "7": 1},
        {("1", "7"): 11, ("2", "7"): 1},
        allowed={"1": wide, "2": wide, "7": [30, 268]},
        presets={"1": [16]},
        distances={("1", "2"): 238},
    )
    assert with_notices(read, folder_with(tmp_path)) == (expected, [])


def test_soft_parts_are_hard_with_a_notice(tmp_path):
    folder = folder_with(tmp_path, var="1 0 16 2\n2 0\n", ctr="1 2 C > 5 3\n")
    instance, [notice] = with_notices(read, folder)
    assert (instance.presets, instance.separations) == ({0: (16,)}, {(0, 1): 6})
    assert "1 weighted constraint(s) and 1 movable preset(s) are taken as hard" in notice


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dom": "0 3 16 30\n"}, "DOM.TXT, line 1: domain 0 declares 3 frequencies but lists 2"),
        ({"dom": "0 1 16\n0 1 30\n"}, "DOM.TXT, line 2: domain 0 is repeated"),
        ({"var": "1 0\n2 5\n"}, "var.txt, line 2: unknown domain 5"),
        ({"var": "1 0\n1 0\n"}, 'var.txt, line 2: the cell "1" is repeated'),
        ({"ctr": "\n"}, "Ctr.txt lists no constraints"),
        ({"ctr": "1 9 C > 5\n"}, 'Ctr.txt, line 1: unknown cell "9"'),
        ({"ctr": "1 2 C < 5\n"}, 'Ctr.txt, line 1: the operator is "<"'),
        ({"ctr": "1 1 C > 5\n"}, "Ctr.txt, line 1: link 1 is constrained against itself"),
        ({"ctr": "1 2 D = 5\n2 1 D = 6\n"}, "6 here but 5 on Ctr.txt, line 1"),
    ],
)
def test_refusals(tmp_path, change, message):
    assert message in refusal(folder_with(tmp_path, **change))


def test_a_folder_without_the_files(tmp_path):
    assert "has no dom.txt" in refusal(tmp_path)


def test_one_file_of_a_folder(tmp_path):
    assert "Give its folder" in refusal(folder_with(tmp_path) / "var.txt")


def test_public_folders_keep_every_line(public_data):
    folders = sorted((public_data / "celar").iterdir())
    assert len(folders) == 25
    for folder in folders:
        instance = quietly(read, folder)
        [text] = [path.read_text() for path in folder.iterdir() if path.name.lower() == "ctr.txt"]
        assert len(instance.separations) == text.count(">")
        assert len(instance.distances) == text.count("=")
