"""The two checkers give one verdict. tests/checker/conftest.py holds every forgery to that too."""

import copy
import io
import json
import random
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

from capverify.checker import Verdict
from capverify.checker.fields import Unreadable
from tests.verification.coq import shadow as shadowing

SAMPLES = sorted((Path(__file__).parents[2] / "checker" / "samples").glob("*.capcert"))
WORDS = ["span", "highest", "dropped", "changes", "distinct", "optimal", "unknown", "infeasible"]
ADDED = {
    "band": 0, "preset": [2], "old": [1, 4], "priority": 2, "twins": [0], "free": True,
    "paired": 2, "scale": 2, "search": True, "value": 3, "decimals": 1, "surprise": 1,
    "intermodulation": [{"cells": [0, 1], "products": ["2a-b"], "spacing": 1}],
}  # fmt: skip


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def edit_json(content, rng):
    section = rng.choice(["instance", "instance", "proof", "proof", "proof", "plan", "claim"])
    inside = list(places(content[section] or {}))
    parent, key = rng.choice([*inside, (content, section), (content, "max_span")])
    value, draw = parent[key], rng.random()
    if draw < 0.08 and parent is not content:
        del parent[key]
    elif draw < 0.12:
        parent[key] = rng.choice([None, True, "1", 1.0, [], {}, -1])
    elif isinstance(value, dict):
        value.update([copy.deepcopy(rng.choice(list(ADDED.items())))])
    elif isinstance(value, list) and value:
        value.insert(rng.randrange(len(value)), copy.deepcopy(rng.choice(value)))
        del value[rng.randrange(len(value)) : rng.choice([0, len(value)])]
    elif isinstance(value, str):
        parent[key] = rng.choice(WORDS)
    elif isinstance(value, bool):
        parent[key] = not value
    else:
        parent[key] = (value or 0) + rng.choice([-2, -1, -1, 1, 1, 2, 7])


def edit_lrat(text, rng):
    lines = [line.split() for line in text.splitlines()]
    words, draw = rng.choice(lines), rng.random()
    at = rng.randrange(len(words))
    if draw < 0.2:
        lines.remove(words)
    elif draw < 0.4 or words[at] == b"d":
        del words[at]
    elif draw < 0.6:
        words.insert(at, rng.choice(words))
    else:
        words[at] = b"%d" % rng.choice([-int(words[at]), int(words[at]) + 1])
    return b"".join(b" ".join(words) + b"\n" for words in lines)


def claiming(content, answer):
    """The certificate with the claim that the verified checker derives, so that edits get far."""
    return content | {"claim": {key: getattr(answer, key) for key in content["claim"]}}


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_random_edits(path, shadow):
    rng, original = random.Random(path.name), members_of(path)
    assert shadow.verify(path).accepted
    texts = [name for name in original if name.endswith(".lrat")]
    outcomes = set()
    for _ in range(150):
        members, content = dict(original), json.loads(original["certificate.json"])
        if texts and rng.random() < 0.25:
            name = rng.choice(texts)
            members[name] = edit_lrat(members[name], rng)
        else:
            edit_json(content, rng)
        with suppress(Unreadable):
            verdict = shadow.verify(
                file := packed(members | {"certificate.json": json.dumps(content)})
            )
            outcomes.add(verdict.accepted)
            if not verdict.accepted and verdict.reason.startswith("it claims"):
                answer = shadow.checker.answer(content, zipfile.ZipFile(io.BytesIO(file)))
                assert answer.outcome == "misclaimed"
                members["certificate.json"] = json.dumps(claiming(content, answer))
                assert shadow.verify(packed(members)).accepted
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "wrong",
    [Verdict(False, reason="no"), Verdict(True, "optimal", 275, 275, 274, "span", value=275)],
    ids=["rejection", "bound"],
)
def test_a_disagreement_would_be_seen(wrong, shadow, monkeypatch):
    monkeypatch.setattr(shadowing, "verify", lambda file: wrong)
    with pytest.raises(AssertionError):
        shadow.verify(SAMPLES[0].with_name("v1-prices.capcert"))
