"""The rows that the summaries of `solve` and `certify` share."""

from collections.abc import Iterator, Sequence
from typing import Any

from capverify.formats.proofs import inner_proofs
from capverify.model.description import counted
from capverify.model.differences import dropped, moves
from capverify.model.instance import Instance
from capverify.model.objectives import Channels

_CELLS_SHOWN = 24
_MOVES_SHOWN = 30
_SOURCES = {
    "prices": "prices",
    "band": "prices in the band",
    "stable": "stable-set prices",
    "refutation": "a SAT refutation",
}


def row(label: str, text: str) -> str:
    return f"  {label:<12} {text}"


def listed(cells: Sequence[str]) -> str:
    text = (", " if any(" " in cell for cell in cells) else " ").join(cells[:_CELLS_SHOWN])
    return text + (f" and {len(cells) - _CELLS_SHOWN} more" if len(cells) > _CELLS_SHOWN else "")


def source_of(proof: dict[str, Any] | None) -> str | None:
    """What kind of argument a proof is, in a few words."""
    if proof is None:
        return None
    inner = inner_proofs(proof)
    if inner is None:
        return _SOURCES[proof["kind"]]
    kinds = " and ".join(dict.fromkeys(_SOURCES[each["kind"]] for each in inner))
    if len(inner) < 2:
        return kinds or "the allowed channels and presets"
    kinds = kinds.replace("a SAT refutation", "SAT refutations")
    return f"{kinds} ({counted(len(inner), 'window' if proof['kind'] == 'windows' else 'part')})"


def cost_rows(instance: Instance, channels: Channels) -> Iterator[tuple[str, str]]:
    """What the plan drops or changes."""
    if instance.objective == "dropped" and (short := dropped(instance, channels)):
        index = {cell: v for v, cell in enumerate(instance.cells)}
        yield "dropped", listed([_loss(instance, index[cell], n) for cell, n in short.items()])
    if instance.objective == "changes":
        found, name = moves(instance, channels), instance.scale.channel
        for v, old, new in found[:_MOVES_SHOWN]:
            if old is not None and new is not None:
                yield "retune", f"{instance.cells[v]}: {name(old)} to {name(new)}"
            else:
                yield (
                    "add" if old is None else "switch off",
                    f"{instance.cells[v]}: {name(old or new or 0)}",
                )
        if len(found) > _MOVES_SHOWN:
            yield "", f"and {len(found) - _MOVES_SHOWN} more, which --json lists"


def _loss(instance: Instance, v: int, short: int) -> str:
    demand, priority = instance.demands[v], instance.priorities.get(v, 1)
    facts = [f"{short} of {demand}"] * (demand > 1) + [f"costs {short * priority}"] * (
        priority != 1
    )
    return instance.cells[v] + (f" ({'; '.join(facts)})" if facts else "")
