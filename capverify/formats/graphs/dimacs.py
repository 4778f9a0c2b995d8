"""DIMACS graphs, with the separations and demands of the bandwidth colouring benchmarks."""

import re

from capverify.formats.drafting.draft import Draft
from capverify.formats.options import Reading
from capverify.formats.origin import Origin, shown
from capverify.formats.text import numbered_lines
from capverify.model.instance import Instance
from capverify.model.limits import MAX_CELLS

PROBLEM_LINE = re.compile(r"^[ \t]*p[ \t]+[a-z]+[ \t]+[0-9]", re.IGNORECASE | re.MULTILINE)
_KINDS = ("band", "edge", "edges", "col")
_FORMS = {
    "p": ("p band CELLS EDGES", (3, 4)),
    "e": ("e U V [SEPARATION]", (3, 4)),
    "n": ("n V DEMAND", (3,)),
    "f": ("f V COLOUR...", (2, 3, 4, 5)),
}


def draft_from_dimacs(text: str, label: str, name: str, reading: Reading) -> Draft:
    origin = Origin(label)
    draft = Draft(origin, name, reading)
    header: int | None = None
    declared = edges = 0
    for number, line in numbered_lines(text):
        words = line.split("#", 1)[0].split(maxsplit=4)
        kind = words[0].lower() if words else "c"
        if kind[0] in "c%":
            continue
        if kind not in _FORMS:
            raise origin.error(
                number, f"a DIMACS line starts with c, p, e, n or f, not {shown(words[0])}."
            )
        form, lengths = _FORMS[kind]
        if len(words) not in lengths:
            raise origin.error(number, f'expected "{form}", found {shown(line.strip())}.')
        if kind == "p":
            if header is not None:
                raise origin.error(number, f'a second "p" line; the first is line {header}.')
            header, declared = number, _read_header(draft, words, number)
        elif header is None:
            raise origin.error(number, f'the line "{_FORMS["p"][0]}" must come before this one.')
        elif kind == "e":
            u, v = _cell(draft, words[1], number), _cell(draft, words[2], number)
            if len(words) == 3 and u != v and draft.rules.has("separation"):
                draft.link(u, v, number)
            else:
                draft.set_separation(u, v, words[3] if len(words) == 4 else 1, number)
            edges += 1
        elif kind == "f":
            colours = " ".join(words[2:]) or "none"
            draft.bands.set_allowed(_cell(draft, words[1], number), colours, number)
        else:
            draft.set_demand(_cell(draft, words[1], number), words[2], number)
    if header is None:
        raise origin.error(None, f'has no line "{_FORMS["p"][0]}", so it is not a DIMACS file.')
    # Some files count each edge in both directions and list it once.
    if edges < declared and 2 * edges != declared:
        origin.notice(
            header, f"declares {declared:,} edges but lists {edges:,}. Is the file cut short?"
        )
    if draft.cosite and (lacking := draft.lacking_cosite()):
        v = lacking[0] + 1
        origin.notice(
            draft.demands.place(v - 1),
            f'cell {v} has several channels and no "e {v} {v} S"; its co-site separation is 1.',
        )
    if free := [v for v in range(len(draft.cells)) if draft.bands.of and v not in draft.bands.of]:
        origin.notice(
            None,
            f'{len(free):,} cell(s), such as {free[0] + 1}, have no "f" line: they may use any.',
        )
    return draft


def _read_header(draft: Draft, words: list[str], number: int) -> int:
    origin = draft.origin
    if words[1].lower() not in _KINDS:
        raise origin.error(
            number, f"the problem is {shown(words[1])}; it must be one of {', '.join(_KINDS)}."
        )
    for v in range(origin.whole(words[2], number, "the number of cells", 0, MAX_CELLS)):
        draft.add_cell(str(v + 1), number)
    return origin.whole(words[3], number, "the number of edges", 0, 10**18) if words[3:] else 0


def _cell(draft: Draft, word: str, number: int) -> int:
    if (v := draft.names.index.get(word)) is not None:
        return v
    cell = draft.origin.whole(word, number, "the cell number", -(10**18), 10**18)
    if not 1 <= cell <= len(draft.cells):
        raise draft.origin.error(
            number, f'unknown cell {cell}: the "p" line declares cells 1 to {len(draft.cells)}.'
        )
    return cell - 1


def to_dimacs(instance: Instance) -> str:
    """Demands and separations only. Cells are numbered in order."""
    edges = {**instance.separations, **{(v, v): c for v, c in enumerate(instance.cosite)}}
    lines = [f"c {shown(instance.name)}", f"p band {len(instance.cells)} {len(edges)}"]
    lines += (f"e {u + 1} {v + 1} {c}" for (u, v), c in sorted(edges.items()))
    lines += (f"n {v} {demand}" for v, demand in enumerate(instance.demands, 1))
    return "\n".join(lines) + "\n"
