"""Writing certificates, and reading one back for display. Only the checker says what it proves."""

import io
import json
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

from capverify._version import __version__
from capverify.checker import archive
from capverify.checker.fields import Unreadable
from capverify.checker.instance import read_network
from capverify.checker.network import Network
from capverify.checker.verdict import Verdict
from capverify.errors import InputError
from capverify.model.fields import Intermodulation, Product
from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.model.plan import Plan

Lrat = Iterable[bytes] | Mapping[int, Iterable[bytes]]
"""The text of a refutation, or of those in a compound proof by their place in it."""


@dataclass(frozen=True)
class Certificate:
    """A certificate's content, unchecked. `proof_bytes` is the unpacked size of its LRAT text.

    The plan is in the instance's unit, and `max_span` in its steps.
    """

    instance: Instance
    plan: Plan | None
    proof: dict[str, Any] | None
    max_span: int | None
    producer: dict[str, str]
    proof_bytes: int
    version: int


def instance_json(instance: Instance) -> dict[str, Any]:
    bands: dict[tuple[int, ...], int] = {}
    band_of_list: dict[int, int] = {}  # by identity, since hashing a long shared list is slow
    cells = []
    for v, name in enumerate(instance.cells):
        cell = {"name": name, "demand": instance.demands[v], "cosite": instance.cosite[v]}
        if (allowed := instance.allowed.get(v)) is not None:
            if id(allowed) not in band_of_list:
                band_of_list[id(allowed)] = bands.setdefault(tuple(allowed), len(bands))
            cell["band"] = band_of_list[id(allowed)]
        if instance.presets.get(v):
            cell["preset"] = list(instance.presets[v])
        if instance.priorities.get(v, 1) != 1:
            cell["priority"] = instance.priorities[v]
        if instance.objective == "changes" and instance.old_plan and instance.old_plan.get(v):
            cell["old"] = list(instance.old_plan[v])
        if instance.positions:
            cell["position"] = list(instance.positions[v])
        cells.append(cell)
    optional = {
        "channel_names": dict(instance.channel_names),
        "intermodulation": [
            {"cells": list(group.cells), "products": list(group.products), "spacing": group.spacing}
            for group in instance.intermodulation
        ],
    }
    return {
        "name": instance.name,
        "objective": instance.objective,
        "geometry": instance.geometry,
        "cells": cells,
        "separations": [[u, v, c] for (u, v), c in sorted(instance.separations.items())],
        "distances": [[u, v, d] for (u, v), d in sorted(instance.distances.items())],
        "bands": [_ranges(band) for band in bands],
        **({"unit": instance.unit, "decimals": instance.decimals} if instance.unit else {}),
        **{key: value for key, value in optional.items() if value},
    }


def _ranges(channels: Sequence[int]) -> list[list[int]]:
    ranges: list[list[int]] = []
    for channel in channels:
        if ranges and ranges[-1][1] == channel - 1:
            ranges[-1][1] = channel
        else:
            ranges.append([channel, channel])
    return ranges


def network_of(instance: Instance) -> Network:
    """The instance as the checker will read it from a certificate."""
    return read_network(instance_json(instance), archive.VERSION)


def fingerprint(instance: Instance) -> str:
    return network_of(instance).fingerprint()


def _entry(name: str) -> zipfile.ZipInfo:
    """A member with a fixed date, so that equal results give equal files."""
    entry = zipfile.ZipInfo(name)
    entry.compress_type = zipfile.ZIP_DEFLATED
    entry.external_attr = 0o644 << 16
    return entry


def pack_proof(lrat: Lrat | None = None) -> bytes:
    """Start a certificate: an archive with the LRAT text, if there is any, and no document yet."""
    texts: Mapping[Any, Iterable[bytes]] = {}
    if lrat is not None:
        texts = lrat if isinstance(lrat, Mapping) else {None: lrat}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as packed:
        for piece, text in texts.items():
            with packed.open(archive.proof_name(piece), "w", force_zip64=True) as stream:
                for chunk in text:
                    stream.write(chunk)
    return buffer.getvalue()


def pack_certificate(
    instance: Instance,
    plan: Channels | None,
    proof: dict[str, Any] | None,
    packed_proof: bytes,
    claim: Verdict,
) -> bytes:
    """Finish the archive that `pack_proof` started. The claim is as `conclude` gives it."""
    by_name = None if plan is None else dict(zip(instance.cells, map(sorted, plan), strict=True))
    content = {
        "format": archive.FORMAT,
        "version": archive.VERSION,
        "producer": {"capverify": __version__},
        "claim": {key: getattr(claim, key) for key in ("status", "value", "span", "lower_bound")},
        "max_span": claim.max_span,
        "instance": instance_json(instance),
        "plan": by_name,
        "proof": proof,
    }
    buffer = io.BytesIO(packed_proof)
    with zipfile.ZipFile(buffer, "a") as packed:
        text = json.dumps(content, separators=(",", ":"))
        packed.writestr(_entry(archive.DOCUMENT), text, compresslevel=2)
    return buffer.getvalue()


def place_of(file: archive.File) -> str:
    """How a message names a certificate."""
    return "certificate" if isinstance(file, bytes) else str(file)


def read_certificate(file: archive.File) -> Certificate:
    try:
        with archive.opened(file) as packed:
            content = archive.document(packed)
            sizes = {entry.filename: entry.file_size for entry in packed.infolist()}
        instance, plan = _instance(content["instance"], content["version"]), content["plan"]
        return Certificate(
            instance,
            plan and {cell: list(map(instance.scale.number, own)) for cell, own in plan.items()},
            content["proof"],
            content["max_span"],
            {str(tool): str(version) for tool, version in content["producer"].items()},
            sum(size for name, size in sizes.items() if name.endswith(".lrat")),
            content["version"],
        )
    except (Unreadable, InputError) as error:
        raise InputError(f"{place_of(file)}: {str(error).rstrip('.')}.") from error
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        raise InputError(f"{place_of(file)}: {archive.DOCUMENT} is malformed: {error}.") from error


def _instance(content: Any, version: int) -> Instance:
    network = read_network(content, version)
    bands = [tuple(band) for band in network.bands]
    positions = tuple(tuple(cell["position"]) for cell in content["cells"] if "position" in cell)
    return Instance(
        cells=tuple(network.names),
        demands=tuple(network.demands),
        cosite=tuple(network.cosite),
        separations=network.separations,
        name=str(content["name"]),
        positions=positions or None,
        geometry=content.get("geometry", "plane"),
        allowed={v: bands[b] for v, b in network.band.items()},
        presets={v: tuple(own) for v, own in network.presets.items()},
        distances=network.distances,
        objective=content["objective"],
        unit=content.get("unit"),
        decimals=content.get("decimals", 0),
        channel_names=dict(content.get("channel_names", {})),
        priorities={v: p for v, p in enumerate(network.priorities) if p != 1},
        intermodulation=tuple(
            Intermodulation(tuple(cells), cast(tuple[Product, ...], tuple(products)), spacing)
            for cells, products, spacing in network.groups
        ),
        old_plan={v: tuple(own) for v, own in network.old.items()}
        if network.objective == "changes"
        else None,
    )
