"""Which files a generated network is read from and written to."""

import os
from pathlib import Path

from capverify.errors import InputError
from capverify.formats import write_instance
from capverify.formats.suffixes import INSTANCE_SUFFIXES
from capverify.generator import placement_files as generator_files
from capverify.generator.placement import Placement
from capverify.generator.placement_files import GeneratorFile
from capverify.generator.result import Network
from capverify.generator.rules import Rules
from capverify.generator.voronoi import place_receivers
from capverify.runtime.files import PathLike, require_writable, write_atomically

PAPER_SUFFIXES = (".prm", ".trn", ".rec")


def read_placement(path: Path) -> Placement:
    """Read a .trn file and place its receivers, or read a .rec file and the .trn beside it."""
    given = file = GeneratorFile(path)
    if path.suffix.lower() == ".rec":
        if (beside := given.companion("transmitter", ".trn")) is None:
            raise InputError(f"{path}: its transmitters are not beside it, in {path.stem}.trn.")
        file = GeneratorFile(beside)
    transmitters, extent = generator_files.read_transmitters(file)
    if given is file:
        receivers = place_receivers(transmitters, extent)
    else:
        receivers = generator_files.read_receivers(given, {t.number for t in transmitters})
    parameters = file.companion("parameter", ".prm")
    region = None if parameters is None else generator_files.read_parameters(parameters)
    return Placement(extent, transmitters, receivers, region)


class Output:
    """A name with an instance's suffix gets the instance alone. Any other is a root for all files.

    Roots are numbered from 1, as in the paper. A whole file name is numbered only among several.
    """

    def __init__(self, path: PathLike, count: int, numbered: bool) -> None:
        given, suffix = Path(path), Path(path).suffix
        if not given.name or given.name == ".." or os.fspath(path).endswith(("/", os.sep)):
            raise InputError(f"{path}: is a folder. Add a name for the files, such as `net`.")
        self.instance_only = suffix.lower() in INSTANCE_SUFFIXES
        self._suffix = suffix if self.instance_only else ".toml"
        self._folder = given.parent
        whole = self.instance_only or suffix.lower() in PAPER_SUFFIXES
        stem = given.stem if whole else given.name
        self.names = names(stem, count, numbered and not whole)
        require_writable(self._folder / f"{self.names[0]}{self._suffix}")

    def write(self, network: Network, rules: Rules) -> list[Path]:
        name, placement, written = network.name, network._placement, []
        if network.instance is not None:
            written.append(self._folder / f"{name}{self._suffix}")
            write_instance(written[0], network.instance, rules.reuse)
        if placement is None or self.instance_only:
            return written
        texts = {
            ".prm": placement.region and generator_files.parameters_text(placement.region, name),
            ".trn": generator_files.transmitters_text(placement, name),
            ".rec": generator_files.receivers_text(placement, name),
        }
        for suffix, text in texts.items():
            if text:
                written.append(self._folder / f"{name}{suffix}")
                write_atomically(written[-1], text)
        return written


def names(stem: str, count: int, numbered: bool = False) -> list[str]:
    return [f"{stem}{k}" for k in range(1, count + 1)] if numbered or count > 1 else [stem]
