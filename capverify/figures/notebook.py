"""How a result with a plan shows itself in a notebook. Standard library only."""

from collections.abc import Collection, Sequence
from itertools import islice

from capverify.figures.text_table import as_html
from capverify.model.plan import Plan

_ROWS = 30
_CHANNELS = 20


def plan_html(summary: str, plan: Plan | None, bottleneck: Collection[str] = ()) -> str:
    """The summary, and under it the start of the plan, with every text escaped."""
    if not plan:
        return as_html([summary], [])
    rows = [
        [cell, str(len(own)), "yes" if cell in bottleneck else "", _first_channels(own)]
        for cell, own in islice(plan.items(), _ROWS)
    ]
    title = "Plan" if len(plan) <= _ROWS else f"Plan: the first {_ROWS} of {len(plan):,} cells"
    return as_html([summary], [(title, ["Cell", "Demand", "Bottleneck", "Channels"], rows)])


def _first_channels(channels: Sequence[int]) -> str:
    more = f" and {len(channels) - _CHANNELS:,} more" if len(channels) > _CHANNELS else ""
    return " ".join(map(str, channels[:_CHANNELS])) + more
