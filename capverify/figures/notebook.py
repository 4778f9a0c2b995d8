"""How a result with a plan shows itself in a notebook. Standard library only."""

from collections.abc import Collection

from capverify.figures.text_table import as_html
from capverify.figures.words import channel_list, with_unit
from capverify.model.instance import Instance
from capverify.model.objectives import Channels

_ROWS = 30
_CHANNELS = 20


def plan_html(
    summary: str, instance: Instance, channels: Channels | None, bottleneck: Collection[str] = ()
) -> str:
    """The summary, and under it the start of the plan, with every text escaped."""
    if not channels:
        return as_html([summary], [])
    rows = []
    for cell, demand, own in zip(instance.cells, instance.demands, channels[:_ROWS], strict=False):
        more = f" and {len(own) - _CHANNELS:,} more" if len(own) > _CHANNELS else ""
        text = channel_list(instance.scale, sorted(own)[:_CHANNELS]) + more
        marks = ["yes" if cell in bottleneck else ""] * bool(bottleneck)
        rows.append([cell, str(demand), *marks, text or "none"])
    header = ["Cell", "Demand", *["Bottleneck"] * bool(bottleneck)]
    part = f": the first {_ROWS} of {len(channels):,} cells" if len(channels) > _ROWS else ""
    table = f"Plan{part}", [*header, with_unit("Channels", instance.scale)], rows
    return as_html([summary], [table])
