"""The folders of the CELAR and GRAPH radio link benchmarks."""

from collections.abc import Iterator
from pathlib import Path

from capverify.errors import InputError
from capverify.formats.drafting.bands import Band
from capverify.formats.drafting.channel_lists import Ranges
from capverify.formats.drafting.draft import Draft
from capverify.formats.options import Reading
from capverify.formats.origin import Origin, Place, shown
from capverify.formats.text import numbered_lines, read_text
from capverify.model.instance import Instance
from capverify.model.limits import MAX_ALLOWED, MAX_SEPARATION

FILES = ("dom.txt", "var.txt", "ctr.txt")
_LARGEST_ID = 10**18


class _Folder(Origin):
    """A place is a file name and a line number."""

    def describe(self, place: Place) -> str:
        return f"{place[0]}, line {place[1]}"


def read_celar(folder: Path, reading: Reading) -> Instance:
    """Every link is a cell of demand 1. Weighted constraints and movable presets become hard."""
    draft = Draft(_Folder(folder), folder.resolve().name, reading)
    domains, variables, constraints = _find_files(folder)
    movable = _read_links(draft, variables, _read_domains(draft, domains))
    weighted = _read_constraints(draft, constraints)
    counts = {"weighted constraint(s)": weighted, "movable preset(s)": movable}
    if soft := [f"{count:,} {what}" for what, count in counts.items() if count]:
        draft.origin.notice(None, f"{' and '.join(soft)} are taken as hard.")
    return draft.finish()


def _find_files(folder: Path) -> Iterator[Path]:
    try:
        present = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}.") from None
    for name in FILES:
        matches = [path for path in present if path.name.lower() == name]
        if not matches:
            raise InputError(
                f"{folder}: has no {name}. A folder is read as a CELAR instance, "
                f"which needs {', '.join(FILES)}."
            )
        if len(matches) > 1:
            raise InputError(
                f"{folder}: has both {matches[0].name} and {matches[1].name}. Remove one."
            )
        yield matches[0]


def _records(path: Path, longest: int) -> Iterator[tuple[Place, list[str]]]:
    name = path.name
    for number, line in numbered_lines(read_text(path)):
        if words := line.split("#", 1)[0].split(maxsplit=longest):
            yield (name, number), words


def _read_domains(draft: Draft, path: Path) -> dict[int, Ranges]:
    origin = draft.origin
    domains: dict[int, Ranges] = {}
    total = 0
    for place, words in _records(path, MAX_ALLOWED + 2):
        if len(words) < 2:
            raise origin.error(place, 'expected "DOMAIN COUNT FREQUENCY...".')
        domain = origin.whole(words[0], place, "the domain number", 0, _LARGEST_ID)
        count = origin.whole(words[1], place, "the number of frequencies", 0, MAX_ALLOWED)
        if domain in domains:
            raise origin.error(place, f"domain {domain} is repeated.")
        if count != len(words) - 2:
            raise origin.error(
                place, f"domain {domain} declares {count} frequencies but lists {len(words) - 2}."
            )
        if (total := total + max(count, 1)) > MAX_ALLOWED:
            raise origin.error(place, f"more frequencies than the limit of {MAX_ALLOWED:,}.")
        frequencies = [origin.whole(word, place, "a frequency", 0, 10**18) for word in words[2:]]
        domains[domain] = draft.bands.ranges(frequencies, place, "allowed")
    return domains


def _read_links(draft: Draft, path: Path, domains: dict[int, Ranges]) -> int:
    """Return how many presets the file allows to move."""
    origin = draft.origin
    movable = 0
    for place, words in _records(path, 4):
        if not 2 <= len(words) <= 4:
            raise origin.error(place, 'expected "LINK DOMAIN [FREQUENCY MOBILITY]".')
        v = draft.add_cell(origin.whole(words[0], place, "the link number", 0, _LARGEST_ID), place)
        domain = origin.whole(words[1], place, "the domain number", 0, _LARGEST_ID)
        if domain not in domains:
            raise origin.error(place, f"unknown domain {domain}: {FILES[0]} does not list it.")
        draft.bands.of[v] = Band(place, domains[domain])
        if len(words) > 2:
            preset = origin.whole(words[2], place, "the preset", 0, 10**18)
            draft.set_attribute(v, "presets", preset, place)
        if len(words) > 3:
            movable += origin.whole(words[3], place, "the mobility", 0, _LARGEST_ID) > 0
    if not draft.cells:
        raise origin.error(None, f"{path.name} lists no links.")
    return movable


def _read_constraints(draft: Draft, path: Path) -> int:
    """Return how many constraints have a weight. Of two `>` on one pair, the stricter holds."""
    origin = draft.origin
    weighted = 0
    for place, words in _records(path, 6):
        if len(words) not in (5, 6):
            raise origin.error(place, 'expected "LINK LINK LETTER >|= DISTANCE [WEIGHT]".')
        u, v = sorted(draft.find(word, place) for word in words[:2])
        distance = origin.whole(words[4], place, "the distance", 0, MAX_SEPARATION - 1)
        if u == v:
            raise origin.error(place, f"link {draft.cells[u]} is constrained against itself.")
        if words[3] == "=":
            draft.set_distance(u, v, distance, place)
        elif words[3] != ">":
            raise origin.error(place, f'the operator is {shown(words[3])}; it must be ">" or "=".')
        elif (u, v) in draft.separations:
            draft.separations[u, v] = max(draft.separations[u, v], distance + 1)
        else:
            draft.set_separation(u, v, distance + 1, place)
        if len(words) == 6:
            weighted += origin.whole(words[5], place, "the weight class", 0, _LARGEST_ID) > 0
    if not draft.separations and not draft.distances:
        raise origin.error(None, f"{path.name} lists no constraints. Was it cut short?")
    return weighted
