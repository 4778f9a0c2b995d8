import pytest

import capverify
from capverify import InputError, read, read_plan
from capverify.model.objectives import span_of
from capverify.model.plan import indexed, violations
from capverify.runtime.files import bundled_folder
from tests.formats.helpers import saved, with_notices
from tests.oracle import optimum


@pytest.mark.parametrize("number", range(1, 10))
def test_philadelphia_equals_the_public_file(public_data, number):
    ours, theirs = (
        read(f"philadelphia-p{number}"),
        read(public_data / f"philadelphia/P{number}.col"),
    )
    assert ours.cells == theirs.cells == tuple(map(str, range(1, 22)))
    assert (ours.demands, ours.cosite) == (theirs.demands, theirs.cosite)
    assert ours.separations == theirs.separations


def test_philadelphia_p1_has_its_published_shape():
    instance = read("Philadelphia-P1")
    assert (instance.name, instance.geometry) == ("philadelphia-p1", "hexagonal")
    assert sum(instance.demands) == 481
    adjacent = [v + 1 for v, c in instance.neighbours[instance.index["9"]].items() if c == 2]
    assert adjacent == [2, 3, 8, 10, 16, 17]


def test_examples_are_what_they_say():
    crowded = read("crowded-band")
    assert optimum(crowded.restricted([0, 1, 2])) is None
    assert optimum(crowded.restricted([0, 1, 3])) is not None
    assert optimum(read("duplex-links")) is not None


def test_sample_plans():
    towns = read("five-towns")
    plans = {
        p.stem: indexed(towns, read_plan(p, towns))
        for p in (bundled_folder("instances") / "plans").glob("five-towns-*")
    }
    assert {fault.kind for fault in violations(towns, plans["five-towns-clash"])} == {
        "count",
        "separation",
    }
    assert not [
        *violations(towns, plans["five-towns-best"]),
        *violations(towns, plans["five-towns-loose"]),
    ]
    assert span_of(plans["five-towns-loose"]) > span_of(plans["five-towns-best"])
    # No plan beats the optimum of a subnetwork.
    assert span_of(plans["five-towns-best"]) == optimum(towns.restricted([0, 1, 2]))


def test_the_catalogue_lists_what_read_takes(cli):
    catalogue, notices = with_notices(capverify.instances)
    assert not notices
    assert cli("instances", "--json").json == catalogue.to_dict()
    listing = cli("instances").out
    for entry in catalogue.entries:
        assert sum(read(entry.name).demands) == entry.channels
        assert entry.name in listing
        assert entry.description in catalogue._repr_html_()
    assert len(catalogue.entries) == 18


def test_a_file_hides_a_bundled_name_and_an_unrelated_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, "five-towns", "p edge 2 0\n")
    (tmp_path / "hex-cluster").mkdir()
    assert [len(read(name).cells) for name in ("five-towns", "hex-cluster")] == [2, 7]


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(InputError, match='Did you mean "five-towns"'):
        read("five-town")
