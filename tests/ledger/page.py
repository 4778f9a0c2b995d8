"""Writes the lists of docs/theorems.md from proofs/: run `python -m tests.ledger.page`."""

import re
import textwrap
from pathlib import Path

import capverify
from capverify.ledger.catalogue import PAPERS, select, with_support
from capverify.ledger.decide import finding
from capverify.ledger.finding import SEVERITIES
from capverify.ledger.outcome import Outcome
from capverify.ledger.support import foundations, weighed

PAGE = Path(__file__).parents[2] / "docs" / "theorems.md"
MARK = "<!-- The rest is written by `python -m tests.ledger.page`. -->\n"
GROUPS = ("proved", "proved (rests on tested)", "tested", "cited", "refuted")
READINGS = ("approximation/algorithm-b-lone-cells", "approximation/theorem-5.3-subgraphs")
"""Claims that hold on a fair reading. Their `-corrected` siblings correct nothing."""


def lists(findings):
    """The text after the mark. `findings` must include the refuted claims."""
    claims = with_support(select([]))
    examples = {found.id: found.counterexample for found in findings}
    groups = {paper: {group: [] for group in GROUPS} for paper in PAPERS}
    for claim in claims.values():
        expected = finding(claim, Outcome(claim.expected, "", rests_on=foundations(claim)), 0)
        group = "refuted" if claim.severity else weighed(expected, {}, claims).label
        paper, _, name = claim.id.partition("/")
        groups[paper][group].append(f"`{name}`")
    lines = ["", "## Verdicts", "", _row("Paper", *GROUPS), _row(*["---"] * 6)]
    lines += [_row(f"`{p}`", *(str(len(ids)) for ids in groups[p].values())) for p in PAPERS]
    lines.append(_row("All", *(str(sum(len(groups[p][g]) for p in PAPERS)) for g in GROUPS)))
    for paper in PAPERS:
        lines += ["", f"### `{paper}`", ""]
        lines += [_item(f"**{g}:** {', '.join(ids)}") for g, ids in groups[paper].items() if ids]
    lines += ["", "## Errata"]
    for severity, words in SEVERITIES.items():
        errors = [c for c in claims.values() if c.severity == severity and not c.same_error_as]
        lines += ["", f"### {len(errors)} {words[len(errors) > 1]}"]
        for claim in errors:
            lines += _erratum(claim, examples[claim.id], claims)
    lines += ["", "## Not errors", "", "These hold on a fair reading.", ""]
    lines += [_item(f"`{name}`: {claims[name].note}") for name in READINGS]
    lines += ["", "These are faults of the extracted text.", "", *_remarks(claims, "extraction")]
    lines += ["", "## What the tests cannot tell", "", *_remarks(claims, "beyond_tests")]
    return "\n".join(lines) + "\n"


def _remarks(claims, key):
    ids = {}
    for claim in claims.values():
        ids.setdefault(getattr(claim, key), []).append(f"`{claim.id}`")
    return [_item(f"{', '.join(names)}: {text}") for text, names in ids.items() if text]


def _erratum(claim, example, claims):
    corrected = claims[f"{claim.id}-corrected"]
    heirs = [f"`{other.id}`" for other in claims.values() if other.same_error_as == claim.id]
    values = (f"{name} = {value}" for name, value in example.values.items() if name != "edges")
    return [
        "",
        f"`{claim.id}`: {claim.source.partition('), ')[2]}",
        "",
        _item(f"**Statement.** {claim.says}"),
        _item(f"**Counterexample.** At {', '.join(values)}: {example.reason}."),
        _item(f"**Cause.** {claim.note}" + "".join(f" It also refutes {heir}." for heir in heirs)),
        _item(f"**Correction** ({corrected.expected}). {corrected.says}"),
    ]


def without_counterexamples(text):
    """Which of several smallest counterexamples Z3 picks can change with its version."""
    return re.sub(r"- \*\*Counterexample.*\n(  .*\n)*", "", text)


def _row(*cells):
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _item(text):
    """Lines never break before a sign, which Markdown would read as a new item."""
    glued = re.sub(r" (?=[-+*>=]|\d+\. )", "\0", text)
    wrapped = textwrap.fill(
        glued, 100, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False
    )
    return wrapped.replace("\0", " ")


if __name__ == "__main__":
    refuted = [c.path for c in select([]) if c.expected == "refuted"]
    head = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    PAGE.write_text(head + MARK + lists(capverify.theorems(refuted).claims), encoding="utf-8")
