import csv
import os
import time
from contextlib import closing
from importlib import import_module

import pytest

from capverify import InputError, Instance, check, read, solve
from capverify.batches.api import batch
from capverify.errors import Notice
from capverify.formats import write_instance
from capverify.runtime.pool import LocalPool, Lost, Task, run_tasks

BATCH = import_module("capverify.batches.api")


def lone_cell(demand):
    """Its least span is 3 (demand - 1)."""
    return Instance.build({"1": demand}, cosite=3)


@pytest.fixture
def folder(tmp_path):
    nets = tmp_path / "nets"
    (nets / "north").mkdir(parents=True)
    write_instance(nets / "two.json", lone_cell(2))
    write_instance(nets / "north" / "three.col", lone_cell(3))
    return nets


def outline(result):
    return {entry.instance: (entry.status, entry.span, entry.reused) for entry in result.entries}


def test_one_certificate_each_and_a_bad_file_stops_nothing(folder, tmp_path, cli):
    (folder / "=bad.col").write_text("p band 2 1\ne 1 9\n")
    (folder / "README.md").write_text("Notes")
    links = folder / "links"
    links.mkdir()
    (links / "dom.txt").write_text("0 2 10 20\n")
    (links / "var.txt").write_text("1 0\n2 0\n")
    (links / "ctr.txt").write_text("1 2 C > 15\n")
    out = tmp_path / "out"
    run = cli("batch", folder, "-o", out, "--jobs", 2, "--json")
    assert run.code == 2
    assert "=bad.col, line 2" in run.err
    assert run.json["counts"] == {"optimal": 2, "infeasible": 1, "error": 1}
    assert check(out / "north" / "three.capcert", folder / "north" / "three.col").span == 6
    assert check(out / "links.capcert", links).status == "infeasible"
    with (out / "summary.csv").open() as stream:
        rows = [(row["instance"], row["span"]) for row in csv.DictReader(stream)]
    assert rows == [("'=bad.col", ""), ("links", ""), ("north/three.col", "6"), ("two.json", "3")]


def test_an_interrupted_run_resumes(folder):
    def interrupt(entry):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        batch(folder, folder, jobs=1, progress=interrupt)
    assert outline(batch(folder, folder, jobs=1)) == {
        "north/three.col": ("optimal", 6, True),
        "two.json": ("optimal", 3, False),
    }


def test_a_stale_or_damaged_certificate_is_replaced(folder):
    out = folder / "out"
    batch(folder, out, jobs=1)
    write_instance(folder / "two.json", lone_cell(5))
    (out / "north" / "three.capcert").write_bytes(b"PK")
    with pytest.warns(Notice, match="will be replaced"):
        assert outline(batch(folder, out, jobs=1)) == {
            "north/three.col": ("optimal", 6, False),
            "two.json": ("optimal", 12, False),
        }
    with pytest.warns(Notice, match="its objective is"):
        assert not any(entry.reused for entry in batch(folder, out, objective="highest").entries)


def test_a_gap_is_tried_again_only_on_request(tmp_path, cli):
    write_instance(tmp_path / "a.json", read("philadelphia-p1"))
    assert cli("batch", tmp_path, "-o", tmp_path, "--time-limit", 0).code == 3
    assert cli("batch", tmp_path, "-o", tmp_path).code == 3
    assert cli("batch", tmp_path, "-o", tmp_path, "--retry").code == 0


def test_files_that_differ_only_in_suffix_keep_it(folder, tmp_path):
    write_instance(folder / "two.col", lone_cell(4))
    batch(folder, tmp_path / "out", jobs=1)
    assert [check(tmp_path / "out" / f"two.{s}.capcert").span for s in ("col", "json")] == [9, 3]


def test_a_crash_costs_one_instance(folder, tmp_path, monkeypatch):
    def fragile(instance, **options):
        return os._exit(1) if instance.demands == (3,) else solve(instance, **options)

    monkeypatch.setattr(BATCH, "solve", fragile)
    assert batch(folder, tmp_path / "out", jobs=1).counts == {"failed": 1, "optimal": 1}


def test_a_wrong_certificate_from_a_cluster_is_not_kept(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(BATCH, "open_pool", lambda *_: closing(LocalPool(1)))
    monkeypatch.setattr(BATCH, "solve", lambda _, **options: solve(lone_cell(2), **options))
    result = batch(folder, tmp_path / "out", scheduler="a faulty cluster")
    assert [entry.status for entry in result.entries] == ["rejected", "optimal"]
    assert [path.name for path in (tmp_path / "out").rglob("*.capcert")] == ["two.capcert"]


def test_a_hanging_task_is_killed():
    tasks = [("hang", Task(lambda: time.sleep(600), 0.1)), ("none", Task(lambda: None, 600))]
    with closing(LocalPool(1)) as pool:
        results = dict(run_tasks(pool, tasks))
    assert results == {"hang": Lost("it overran its time limit"), "none": None}


def test_nothing_to_solve(tmp_path):
    with pytest.raises(InputError, match="holds no instance"):
        batch(tmp_path, tmp_path / "out")
    with pytest.raises(InputError, match="not a folder"):
        batch(tmp_path / "absent", tmp_path / "out")


def test_counts_units_and_a_question_that_makes_no_sense(folder, tmp_path):
    band = {"1": [470, 470.5, 471]}
    venue = Instance.build({"1": 3}, cosite=0.6, unit="MHz", allowed=band, priorities={"1": 4})
    write_instance(folder / "venue.json", venue)
    result = batch(folder, tmp_path / "out", objective="dropped", jobs=1)
    *free, entry = result.entries
    assert (entry.status, entry.value, entry.lower_bound, entry.unit) == ("optimal", 4, 4, "MHz")
    assert [(e.status, "needs a band" in e.message) for e in free] == [("error", True)] * 2
    assert "value" in result.summary()


def test_changes_from_a_folder_of_plans(folder, tmp_path, cli):
    plans = folder / "on-air"
    plans.mkdir()
    (plans / "two.json").write_text('{"1": [0, 1]}')
    command = "batch", folder, "-o", tmp_path / "out", "--from", plans, "--json"
    three, two = cli(*command).json["entries"]
    assert (three["status"], "needs one plan named three.*" in three["message"]) == ("error", True)
    assert (two["objective"], two["value"], two["reused"]) == ("changes", 1, False)
    assert cli(*command).json["entries"][1]["reused"]
    (plans / "two.json").write_text('{"1": [0, 5]}')
    assert cli(*command).json["entries"][1]["value"] == 0
    with pytest.raises(InputError, match="goes with the objective"):
        batch(folder, tmp_path / "out", objective="distinct", from_plan=plans)
