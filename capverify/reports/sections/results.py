"""What a report says about a theorem ledger and about a cross-check campaign."""

from collections.abc import Iterator

from capverify.campaign.result import Campaign
from capverify.ledger.result import Finding, Ledger
from capverify.reports.document import Banner, Block, Heading, Paragraph, Table, Tone, listed

_TONES: dict[str, Tone] = {"passed": "settled", "undecided": "open", "failed": "false"}


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:].rstrip(".") + "."


def ledger_section(ledger: Ledger, level: int) -> Iterator[Block]:
    yield Banner(_TONES[ledger.status], _sentence(ledger.headline()))
    yield Paragraph(
        "These are the verdicts of one run of capverify theorems, which this report does not "
        "repeat. A proved claim holds for all values of its parameters, and a tested one on the "
        "range given. A cited claim rests on its source, and a refuted one has a counterexample. "
        '"Rests on tested" marks a proof that assumes a claim which is only tested or cited. '
        "A near miss is a false variant of a claim, which its test must refute."
    )
    claims = ledger.claims
    yield Heading(level, "Verdicts")
    rows = [
        [claim.id, _verdict(claim), f"{claim.says} Evidence: {_evidence(claim)}"]
        for claim in claims
    ]
    surprises = {i for i, claim in enumerate(claims) if not claim.as_expected}
    yield Table(["Claim", "Verdict", "What it says, and the evidence"], rows, surprises)
    if any(claim.counterexample for claim in claims):
        yield Heading(level, "Counterexamples")
    for claim in claims:
        if example := claim.counterexample:
            yield Heading(level + 1, claim.id)
            rows = [["Statement", example.statement], ["Fails at", str(example)]]
            if example.plan:
                cells = (f"{cell}: {' '.join(map(str, own))}" for cell, own in example.plan.items())
                rows.append(["Plan", "; ".join(cells)])
            yield Table(["Source", claim.source], rows + [["Why", claim.note]] * bool(claim.note))


def _verdict(claim: Finding) -> str:
    return claim.label if claim.as_expected else f"{claim.label}, but {claim.surprise}"


def _evidence(claim: Finding) -> str:
    parts = [claim.evidence]
    if claim.rests_on:
        parts.append(f"rests on {listed(claim.rests_on)}")
    if claim.rests_on_tested:
        parts.append(f"only tested or cited beneath it: {listed(claim.rests_on_tested)}")
    parts += [f"near miss {miss.change}: {miss.verdict}" for miss in claim.near_misses]
    if claim.beyond_tests:
        parts.append(f"beyond any test: {claim.beyond_tests}")
    return "; ".join(parts)


def campaign_section(campaign: Campaign, level: int) -> Iterator[Block]:
    counts = {
        "Examined": campaign.examined,
        "Settled": campaign.settled,
        "Infeasible": campaign.infeasible,
        "Disagreements": len(campaign.disagreements),
    }
    figures = [(name, str(count)) for name, count in counts.items()]
    yield Banner(_TONES[campaign.status], _sentence(campaign.headline()), figures)
    families = listed(f"{count:,} {name}" for name, count in campaign.families.items())
    yield Paragraph(
        f"These are the results of one run of capverify crosscheck with seed {campaign.seed}, "
        f"which this report does not repeat. Its instances: {families or 'none'}."
    )
    if campaign.disagreements:
        yield Heading(level, "Disagreements")
        rows = [
            [found.method, str(found.count), found.found_on, found.message, found.file or "-"]
            for found in campaign.disagreements
        ]
        yield Table(["Method", "Times", "First on", "On the shrunk instance", "Saved as"], rows)
    for title, header, rows in campaign.tables():
        if rows:
            yield Heading(level, title)
            yield Table([name.capitalize() for name in header], rows)
    yield Paragraph(
        "Tight is the share of passed answers that equal the optimum. Mean and worst are of the "
        "method's value divided by the optimum."
    )
