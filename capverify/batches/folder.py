"""The instances in a folder, and where their certificates and the summary go."""

import csv
import io
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import astuple, fields
from pathlib import Path

from capverify.batches.result import Entry
from capverify.errors import InputError
from capverify.formats.celar import FILES
from capverify.formats.tables.sheets import guarded
from capverify.runtime.files import write_atomically

TABLE = "summary.csv"
_HIDDEN = (".", "~$")
"""Excel keeps a file named ~$... beside each open workbook."""
_NEVER_PLANS = (".capcert", ".html", ".md", ".pdf", ".png", ".py", ".svg", ".tex")
_NEVER_INSTANCES = (*_NEVER_PLANS, ".ass")


def certificate_paths(folder: Path, output: Path, plans: Iterable[Path] = ()) -> dict[Path, Path]:
    """Each instance below `folder`, to its certificate at the same place below `output`.

    The certificate drops the instance's suffix, unless two would then share a name. The
    `plans` are not taken for instances.
    """
    if not os.path.isdir(folder):
        raise InputError(f"{folder}: is not a folder. `capverify solve` takes a single instance.")
    if _is_celar(folder):
        raise InputError(f"{folder}: is one CELAR instance. Give the folder above it.")
    ours = {path.resolve() for path in (output, output / TABLE, *plans)} - {folder.resolve()}
    sources = list(_instances(folder, ours))
    if not sources:
        raise InputError(f"{folder}: holds no instance.")

    def short(source: Path) -> str:
        relative = source.relative_to(folder)
        return str(relative if os.path.isdir(source) else relative.with_suffix(""))

    uses = Counter(short(source).casefold() for source in sources)
    paths, taken = {}, set[str]()
    for source in sources:
        name = short(source)
        if uses[name.casefold()] > 1:
            name = str(source.relative_to(folder))
        while name.casefold() in taken:  # Some file systems do not tell upper from lower case.
            name += "_"
        taken.add(name.casefold())
        paths[source] = output / f"{name}.capcert"
    return paths


def old_plan_for(source: Path, folder: Path, plans: Path) -> Path:
    """The file at the instance's place below `plans`, with the same name and any suffix."""
    place = plans / source.relative_to(folder)
    stem = place.name if os.path.isdir(source) else place.stem
    beside = sorted(place.parent.iterdir()) if os.path.isdir(place.parent) else []
    found = [
        path
        for path in beside
        if path.stem == stem and path.suffix.lower() not in _NEVER_PLANS
        if os.path.isfile(path) and path.resolve() != source.resolve()
    ]
    if len(found) != 1:
        held = " and ".join(path.name for path in found) or "none"
        raise InputError(
            f"{source}: needs one plan named {stem}.* in {place.parent}; found {held}."
        )
    return found[0]


def _instances(folder: Path, avoided: set[Path]) -> Iterator[Path]:
    """Files and CELAR folders. A folder that cannot be listed is yielded, to fail when read."""
    avoided.add(folder.resolve())
    try:
        paths = sorted(folder.iterdir())
    except OSError:
        yield folder
        return
    for path in paths:
        if path.name.startswith(_HIDDEN) or Path(os.path.realpath(path)) in avoided:
            continue
        if os.path.isdir(path):
            yield from [path] if _is_celar(path) else _instances(path, avoided)
        elif path.suffix.lower() not in _NEVER_INSTANCES and (
            os.path.isfile(path) or not os.path.exists(path)  # never a pipe, which would block
        ):
            yield path


def _is_celar(folder: Path) -> bool:
    return any(os.path.isfile(folder / own) for name in FILES for own in (name, name.upper()))


def write_table(path: Path, entries: Iterable[Entry]) -> None:
    """Write the summary, with no text that a spreadsheet would take for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(field.name for field in fields(Entry))
    for entry in entries:
        writer.writerow(guarded(own) if isinstance(own, str) else own for own in astuple(entry))
    write_atomically(path, text.getvalue().encode(errors="backslashreplace"))
