"""Certificates of every kind, with proofs written out here so that no search decides them."""

import math
import re
import shutil
import subprocess
from fractions import Fraction
from html.parser import HTMLParser
from itertools import combinations

import pytest

import capverify
from capverify import Instance
from capverify.checker import Verdict
from capverify.formats.certificate import pack_certificate, pack_proof
from capverify.model.objectives import value_of
from capverify.model.plan import indexed
from capverify.reports.document import Formula, Paragraph
from capverify.reports.proofs.explanation import reasons
from capverify.reports.sources import case_of

ODD_NAMES = [
    "<b>", "a_b$%", "#x", "a|b", "Zürich", "$x$", "\\input{x}", "*a*", "[1](x)", "a--b", "&amp;",
    '"q"', "~^", "Plzeň", "`c`", "</svg>",
]  # fmt: skip


def clique(demands, separation=2, **options):
    pairs = dict.fromkeys(combinations(demands, 2), separation)
    options = {"cosite": separation, "name": "net", **options}
    return Instance.build(demands, pairs, **options)


def clique_plan(instance, step, start=0):
    channels = iter(range(start, 10**19, step))
    pairs = zip(instance.cells, instance.demands, strict=True)
    return {cell: [next(channels) for _ in range(demand)] for cell, demand in pairs}


def clique_proof(cells, separation, *, price=None, scale=1, unit=1, offset=0):
    """After any channel every cell of a clique waits `separation`, so there are two states."""
    price = price or separation * scale
    return {
        "kind": "prices",
        "cells": list(cells),
        "unit": unit,
        "offset": offset,
        "cap": separation,
        "cosite": [separation] * len(cells),
        "scale": scale,
        "prices": [price] * len(cells),
        "potentials": [0, -price],
        "search": None,
    }


def packed(instance, plan, proof, status, span, bound, max_span=None):
    """The span and the bound are claimed, in whole steps."""
    channels = None if plan is None else indexed(instance, plan)
    value = span if plan is None or instance.objective == "span" else value_of(instance, channels)
    claim = Verdict(True, status, span, lower_bound=bound, max_span=max_span, value=value)
    return pack_certificate(instance, channels, proof, pack_proof(), claim)


def optimal(names, demand=2, **options):
    instance = clique(dict.fromkeys(names, demand), **options)
    span = 2 * (demand * len(names) - 1)
    proof = clique_proof(range(len(names)), 2)
    return packed(instance, clique_plan(instance, 2), proof, "optimal", span, span)


class Page(HTMLParser):
    """The text that a reader sees, the table cells, the hover texts and the tags."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.cells, self.tips, self._parts = [], [], [], [], []
        self._open = None
        self.feed(html)
        self.text = " ".join(" ".join(self._parts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes
        self._open = tag

    def handle_endtag(self, tag):
        self._open = None

    def handle_data(self, data):
        if self._open == "title":
            self.tips.append(data)
        elif self._open != "style":
            self._parts.append(data)
        if self._open == "td":
            self.cells.append(data)


def page_of(*sources, **options):
    return Page(capverify.report(sources, **options)._repr_html_())


def proof_of(certificate):
    """The checked certificate, the explanation's text, and its formulas, each of which is true."""
    case = case_of(certificate)
    blocks = list(reasons(case, case.checked))
    formulas = [block.text for block in blocks if isinstance(block, Formula)]
    for formula in formulas:
        python = re.sub(r"[\d.]+", r"F('\g<0>')", formula).replace("·", "*").replace("=", "==")
        python = python.replace("⌈", "up(").replace("⌉", ")")
        assert eval(python, {"F": Fraction, "up": math.ceil}), formula
    text = " ".join(block.text for block in blocks if isinstance(block, Formula | Paragraph))
    return case.checked, text, formulas


def run_tool(name, *arguments, cwd=None):
    if shutil.which(name) is None:
        pytest.skip(f"{name} is not installed")
    done = subprocess.run([name, *map(str, arguments)], cwd=cwd, capture_output=True, timeout=300)
    output = done.stdout.decode(errors="replace")
    assert done.returncode == 0, output[-2000:]
    return output


def pdf_text(path):
    return run_tool("pdftotext", "-layout", path, "-")


def pdflatex(folder, name):
    """The text of the compiled file."""
    run_tool("pdflatex", "-halt-on-error", "-no-shell-escape", "-jobname=out", name, cwd=folder)
    return pdf_text(folder / "out.pdf")
