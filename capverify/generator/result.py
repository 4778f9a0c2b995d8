"""The result of `generate`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from capverify.errors import InputError
from capverify.figures.text_table import as_html
from capverify.generator.placement import Placement, Receiver, Transmitter
from capverify.model.description import counted
from capverify.model.instance import Instance

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Network:
    """One generated network. Transmitters without reuse distances make no `instance`."""

    name: str
    seed: int
    instance: Instance | None
    _placement: Placement | None = None

    @property
    def transmitters(self) -> tuple[Transmitter, ...]:
        return self._placement.transmitters if self._placement else ()

    @property
    def receivers(self) -> tuple[Receiver, ...]:
        return self._placement.receivers if self._placement else ()

    def __repr__(self) -> str:
        parts = []
        if self._placement:
            parts.append(counted(len(self.transmitters), "transmitter"))
            parts.append(counted(len(self.receivers), "receiver"))
        if instance := self.instance:
            channels = counted(sum(instance.demands), "channel")
            parts.append(f"{channels} in {counted(len(instance.cells), 'cell')}")
            parts.append(counted(len(instance.separations), "constrained pair"))
        return f"{self.name}: {', '.join(parts)}"

    def to_dict(self) -> dict[str, Any]:
        instance = self.instance
        return {
            "name": self.name,
            "seed": self.seed,
            "transmitters": len(self.transmitters) if self._placement else None,
            "receivers": len(self.receivers) if self._placement else None,
            "cells": instance and len(instance.cells),
            "channels": instance and sum(instance.demands),
            "pairs": instance and len(instance.separations),
        }


@dataclass(frozen=True, repr=False)
class Generated:
    """A network for each placement, and the files that were written."""

    networks: tuple[Network, ...]
    files: tuple[Path, ...] = ()

    @property
    def instance(self) -> Instance:
        """The first network, as `solve` takes it."""
        if (instance := self.networks[0].instance) is None:
            raise InputError("transmitters alone are no instance. Give reuse distances too.")
        return instance

    def figure(self) -> "Figure":
        """The first six placements or, of hexagonal networks, the first one's map."""
        placements = {n.name: n._placement for n in self.networks if n._placement}
        if placements:
            from capverify.generator.picture import placement_figure

            return placement_figure(placements)
        from capverify.figures.network import network_drawing

        return network_drawing(self.instance).figure

    def summary(self) -> str:
        return "\n".join([*map(repr, self.networks), *(f"  wrote {file}" for file in self.files)])

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return as_html([self.summary()], [])

    def to_dict(self) -> dict[str, Any]:
        networks = [network.to_dict() for network in self.networks]
        return {"networks": networks, "files": [str(file) for file in self.files]}
