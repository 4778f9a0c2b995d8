"""The build's own checks, and the cache."""

import re
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from capverify import InputError
from capverify.verification.coq import building

pytestmark = pytest.mark.filterwarnings("ignore::capverify.errors.Notice")


@pytest.fixture
def sources(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (folder := tmp_path / "coq").mkdir()
    (folder / building.PROJECT).write_text("-Q . Capverify\nOnly.v\n")
    (folder / "Only.v").write_text(f"(* {tmp_path} *)")
    return folder


@pytest.fixture
def builds(monkeypatch):
    """Stand in for the compilers, and list their runs."""
    runs = []

    def built(files):
        runs.append(files)
        time.sleep(0.1)
        return b"a program"

    monkeypatch.setattr(building, "_built", built)
    monkeypatch.setattr(building, "missing_tools", lambda: None)
    return runs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Theorem t : False. Admitted.", "not closed"),
        ("Axiom a : False. Theorem t : False. exact a. Qed.", "not closed"),
        ("Theorem t : False. exact I. Qed.", "does not build"),
    ],
)
def test_an_unproved_theorem_fails_the_build(text, message, sources):
    if missing := building.missing_tools():
        pytest.skip(missing)
    (sources / "Only.v").write_text(f"{text} Print Assumptions t.")
    with pytest.raises(InputError, match=message):
        building.executable(sources)


def test_the_sources_are_all_built_and_nothing_else_ships():
    files = building._read(building.SOURCES)
    found = [path.name for path in building.SOURCES.rglob("*") if path.is_file()]
    assert sorted(found) == sorted([*files, building.PROJECT])


def test_nothing_is_assumed_outside_the_list_of_directives():
    files = {name: text.decode() for name, text in building._read(building.SOURCES).items()}
    assert [name for name in files if name.endswith(".v")][-1] == "Extract.v"
    directives = files.pop("Extract.v")
    assert "Print Assumptions check_sound." in directives
    page = (building.SOURCES.parents[1] / "docs" / "verified.md").read_text()
    for name in re.findall(r"^Extract .* (?:Z\.)?(\w+) =>", directives, re.MULTILINE):
        assert f"`{name}`" in page
    for name, text in files.items():
        assert not re.search(r"Admitted|Axiom|Obj\.|^\s*Extract\b", text, re.MULTILINE), name


def test_builders_take_turns_and_the_result_is_kept(sources, builds):
    with ThreadPoolExecutor(3) as pool:
        (program,) = set(pool.map(building.executable, [sources] * 3))
    assert program == building.executable(sources)
    assert program.is_relative_to(sources.parent / "cache")
    assert len(builds) == 1


def test_a_change_to_the_sources_is_built(sources, builds):
    before = building.executable(sources)
    (sources / "Only.v").write_text("(* changed *)")
    assert building.executable(sources) != before
    assert len(builds) == 2


@pytest.mark.parametrize(
    "damage", [lambda path: path.write_bytes(b"a prog"), lambda path: path.chmod(0o644)]
)
def test_a_damaged_program_is_built_again(damage, sources, builds):
    damage(building.executable(sources))
    assert building.executable(sources).read_bytes() == b"a program"
    assert len(builds) == 2


def test_a_cache_that_cannot_be_written_costs_one_build_in_a_process(sources, builds):
    (sources.parent / "cache").write_text("a file, where a folder is wanted")
    assert building.executable(sources).read_bytes() == b"a program"
    assert building.executable(sources).is_file()
    assert len(builds) == 1
