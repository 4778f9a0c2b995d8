"""Writes the lists of docs/theorems.md from proofs/: run `python -m tests.ledger.page`."""

import re
import textwrap
from collections import Counter
from pathlib import Path

import capverify
from capverify.ledger.catalogue import bundled_claims, select

PAGE = Path(__file__).parents[2] / "docs" / "theorems.md"
MARK = "<!-- The rest is written by `python -m tests.ledger.page`. -->\n"
PAPERS = ("tiles", "approximation", "benchmarks", "lattices")
VERDICTS = ("proved", "tested", "refuted", "cited")


def lists(findings):
    """The text after the mark. `findings` must include the refuted claims."""
    claims = {claim.id: claim for claim in select([])}
    examples = {found.id: found.counterexample for found in findings}
    lines = ["", "## Verdicts", "", _row("Paper", *VERDICTS), _row(*["---"] * 5)]
    for paper in PAPERS:
        counts = Counter(c.expected for c in claims.values() if c.id.startswith(f"{paper}/"))
        lines.append(_row(f"`{paper}`", *(str(counts[verdict]) for verdict in VERDICTS)))
    for paper in PAPERS:
        lines += ["", f"### `{paper}`", "", _row("Claim", "Verdict", "Statement")]
        lines.append(_row(*["---"] * 3))
        for claim in (c for c in claims.values() if c.id.startswith(f"{paper}/")):
            says = f"{claim.says} {claim.cited}".strip()
            lines.append(_row(f"`{claim.id.partition('/')[2]}`", claim.expected, says))
    lines += ["", "## Errata"]
    for paper in PAPERS:
        for claim in claims.values():
            if claim.id.startswith(f"{paper}/") and claim.expected == "refuted":
                lines += _erratum(claim, examples[claim.id], claims[f"{claim.id}-corrected"])
    lines += ["", "## Damage by text extraction", ""]
    lines += ["These are faults of the extracted text, and are not counted as errors.", ""]
    lines += [_item(f"`{c.id}`: {c.extraction}") for c in claims.values() if c.extraction]
    return "\n".join(lines) + "\n"


def _erratum(claim, example, corrected):
    witness = f"`{example.statement}` fails at {example}."
    if example.plan:
        plan = "; ".join(f"{cell}: {' '.join(map(str, own))}" for cell, own in example.plan.items())
        witness += f" The {'certified optimal ' * bool(example.certificate)}plan is {plan}."
    return [
        "",
        f"### `{claim.id}`",
        "",
        _item(f"**Statement** ({claim.source.partition('), ')[2]}). {claim.says}"),
        _item(f"**Counterexample.** {witness}"),
        _item(f"**Cause.** {claim.note}"),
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
    refuted = [bundled_claims()[c.id] for c in select([]) if c.expected == "refuted"]
    head = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    PAGE.write_text(head + MARK + lists(capverify.theorems(refuted).claims), encoding="utf-8")
