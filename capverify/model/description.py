"""What was understood of an instance, in a line, so that a misreading shows at a glance."""

from collections.abc import Sequence
from itertools import pairwise

from capverify.model.instance import Instance
from capverify.model.scale import Scale

_STRETCHES_SHOWN = 4


def understood(instance: Instance) -> str:
    scale = instance.scale
    facts = [
        counted(len(instance.cells), "cell"),
        counted(sum(instance.demands), "channel"),
        counted(len(instance.separations), "pair"),
    ]
    if gaps := instance.separations.values():
        facts[-1] += f" {_range(scale, min(gaps), max(gaps))} apart"
    optional = (
        (len(instance.distances), "exact distance"),
        (sum(map(len, instance.presets.values())), "preset"),
        (len(instance.intermodulation), "intermodulation group"),
    )
    facts += [counted(count, noun) for count, noun in optional if count]
    if instance.objective == "dropped" and instance.priorities:
        weights = [instance.priorities.get(v, 1) for v in range(len(instance.cells))]
        if min(weights) < max(weights):
            facts.append(f"priorities from {min(weights)} (cheapest to drop) to {max(weights)}")
    return f"{', '.join(facts)}; {band_text(instance)}"


def band_text(instance: Instance) -> str:
    """The allowed channels, and the unit."""
    lists = {id(own): own for own in instance.allowed.values()}.values()
    if not lists:
        return f"any frequency, in {instance.unit}" if instance.unit else "any channel number"
    text = f"band {channels_text(instance.scale, sorted(set().union(*lists)))}"
    if len(instance.allowed) < len(instance.cells):
        return f"{text}, for {len(instance.allowed):,} of the cells"
    return text + (", differing by cell" if len(set(lists)) > 1 else "")


def channels_text(scale: Scale, channels: Sequence[int]) -> str:
    """Increasing channels as a few stretches, or else by their ends and number."""
    if not channels:
        return "empty"
    unit = f" {scale.unit}" if scale.unit else ""
    if len(channels) <= _STRETCHES_SHOWN:
        return ", ".join(map(scale.digits, channels)) + unit
    step = min(b - a for a, b in pairwise(channels))
    breaks = [i for i in range(1, len(channels)) if channels[i] - channels[i - 1] > step]
    if len(breaks) >= _STRETCHES_SHOWN:
        return f"of {len(channels):,} channels from {_range(scale, channels[0], channels[-1])}"
    plain = Scale(None, scale.decimals)
    ends = pairwise([0, *breaks, len(channels)])
    text = ", ".join(_range(plain, channels[a], channels[b - 1]) for a, b in ends) + unit
    return text + (f" in steps of {scale.amount(step)}" if scale.unit or step > 1 else "")


def _range(scale: Scale, low: int, high: int) -> str:
    return scale.amount(high) if low == high else f"{scale.digits(low)} to {scale.amount(high)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
