"""A scenario under its hard rules: the band and the separations."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product

from capverify.errors import InputError
from capverify.formats.cost259.syntax import Block, Blocks, Field
from capverify.formats.drafting.draft import Draft
from capverify.formats.drafting.implied import within_groups
from capverify.formats.names import ROLES, Names
from capverify.formats.options import Reading
from capverify.formats.origin import shown
from capverify.model.fields import Pair
from capverify.model.limits import MAX_LISTED_CHANNEL, MAX_SEPARATION, MAX_TOTAL_DEMAND

_GENERAL = (
    *("SPECTRUM", "GLOBALLY_BLOCKED_CHANNELS", "CO_SITE_SEPARATION", "DEFAULT_CO_CELL_SEPARATION"),
    *("HANDOVER_SEPARATION", "MINIMAL_SIGNIFICANT_INTERFERENCE", "MAXIMAL_TOLERABLE_INTERFERENCE"),
    *("DEMAND_MODEL", "SITE_LOCATIONS", "SCENARIO_ID", "ANNOTATION", "NETWORK_TYPE"),
)
_CO_CELL = ("CO_CELL_SEPARATION", "CCS")
_RATINGS = ("DA", "DT", "UA", "UT")
"""Downlink and uplink interference, by the area and by the traffic that it affects."""


@dataclass
class _Cell:
    name: str
    offset: int
    site: str
    demand: int
    cosite: int
    fields: dict[str, Field]


@dataclass
class _Relation:
    """Of two cells, in both directions. `handover` goes by role: the first's, then the second's."""

    offset: int
    site: int = 0
    handover: list[int] = field(default_factory=lambda: [0, 0, 0, 0])
    given: int | None = None
    rated: int = 0

    def separation(self, first: int, second: int) -> int:
        usual = max(self.site, self.handover[2 * first + second])
        return max(usual if self.given is None else self.given, self.rated)


def draft_from_scenario(blocks: Blocks, name: str, reading: Reading) -> Draft:
    if blocks.kind != "SCENARIO":
        raise blocks.error(None, "is a COST 259 assignment, which is a plan. Give the scenario.")
    blocks.require_sections(("FORMAT", "GENERAL_INFORMATION", "CELLS", "CELL_RELATIONS"))
    return _Scenario(Draft(blocks, name, reading), blocks).read()


class _Scenario:
    def __init__(self, draft: Draft, blocks: Blocks) -> None:
        self.draft, self.blocks = draft, blocks
        self.general = blocks.named(blocks.section("GENERAL_INFORMATION"), _GENERAL)
        self.names = Names()
        self.cells: list[_Cell] = []
        self.relations: dict[Pair, _Relation] = {}

    def read(self) -> Draft:
        model, offset = self.general.get("DEMAND_MODEL", ("ABSOLUTE", 0))
        if model.upper() != "ABSOLUTE":
            raise self.blocks.error(
                offset,
                f"the demand model is {shown(model)}. Give each cell's number of carriers, "
                "under DEMAND_MODEL ABSOLUTE.",
            )
        low, high = self._numbers("SPECTRUM", 2, MAX_LISTED_CHANNEL)
        self.draft.set_setting("allowed", f"{low}-{high}", self.general["SPECTRUM"][1])
        self._block(None, self.general.get("GLOBALLY_BLOCKED_CHANNELS"))
        for block in self.blocks.members("CELLS"):
            self._read_cell(block)
        sites = {c: cell.site for c, cell in enumerate(self.cells)}
        try:
            together = list(within_groups(sites, "CO_SITE_SEPARATION"))
        except InputError as error:
            raise self.blocks.error(None, str(error)) from None
        site = self._numbers("CO_SITE_SEPARATION", 1)[0] if together else 0
        self.relations = {pair: _Relation(self.cells[pair[1]].offset, site) for pair in together}
        self._read_relations()
        parts = list(self._enter_cells())
        for (a, b), relation in self.relations.items():
            for (u, first), (v, second) in product(parts[a], parts[b]):
                if separation := relation.separation(first, second):
                    self.draft.set_separation(u, v, separation, relation.offset)
        return self.draft

    def _numbers(self, key: str, count: int, limit: int = MAX_SEPARATION) -> list[int]:
        if key not in self.general:
            offset = self.blocks.section("GENERAL_INFORMATION").offset
            raise self.blocks.error(offset, f"the field {key} is missing.")
        words = self.blocks.words(self.general[key], key, count)
        return [self.blocks.whole(word, self.general[key][1], key, 0, limit) for word in words]

    def _block(self, v: int | None, channels: Field | None) -> None:
        if channels:
            listed = " ".join(self.blocks.words(channels, "a list of channels"))
            self.draft.bands.add_blocked(v, listed, channels[1])

    def _read_cell(self, block: Block) -> None:
        blocks, name = self.blocks, self.blocks.name(block.head, block.offset)
        if name in self.names.index:
            raise blocks.error(block.offset, f"the cell {shown(name)} is repeated.")
        if len(block.fields) < 3 or len(block.fields[0][0].split()) > 1:
            raise blocks.error(block.offset, 'a cell starts with "SITE; SECTOR; DEMAND;".')
        blocks.whole(*block.fields[1], "the sector number", 0, 10**18)
        demand = blocks.whole(*block.fields[2], "the demand", 0, MAX_TOTAL_DEMAND)
        fields = blocks.named(block, ("LOC", "LBC", *_CO_CELL), 3)
        own = [fields[key] for key in _CO_CELL if key in fields]
        if own:
            cosite = blocks.whole(*own[0], "the co-cell separation", 1, MAX_SEPARATION)
        else:
            cosite = self._numbers("DEFAULT_CO_CELL_SEPARATION", 1)[0]
        self.names.add(name)
        self.cells.append(_Cell(name, block.offset, block.fields[0][0], demand, cosite, fields))

    def _read_relations(self) -> None:
        blocks, threshold = self.blocks, self.draft.rules.threshold()
        tolerable = Decimal("Infinity")
        if key := self.general.get("MAXIMAL_TOLERABLE_INTERFERENCE"):
            tolerable = self._rating(*key)
        if threshold is not None and threshold <= 0:
            raise blocks.error(None, "interference is rated from 0 to 1: give a threshold above 0.")
        handover: list[int] = []
        seen: set[Pair] = set()
        left_out: list[Decimal] = []
        rated = False
        for block in blocks.members("CELL_RELATIONS"):
            ends = blocks.words((block.head, block.offset), "a relation", 2)
            a, b = (self.names.find(end, blocks, block.offset) for end in ends)
            if a == b or (a, b) in seen:
                cause = "is of a cell with itself" if a == b else "is repeated"
                raise blocks.error(block.offset, f"the relation {shown(' '.join(ends))} {cause}.")
            seen.add((a, b))
            if (pair := (min(a, b), max(a, b))) not in self.relations:
                self.relations[pair] = _Relation(block.offset)
            relation = self.relations[pair]
            for name, given in blocks.named(block, ("H", "S", *_RATINGS)).items():
                if name == "S":
                    own = blocks.whole(*given, "the separation", 0, MAX_SEPARATION)
                    relation.given = max(own, relation.given or 0)
                elif name != "H":
                    rated = True
                    for apart, word in enumerate(blocks.words(given, name, 1, 2), 1):
                        rating = self._rating(word, given[1])
                        if rating > tolerable or (threshold is not None and rating >= threshold):
                            relation.rated = max(relation.rated, apart)
                        elif rating:
                            left_out.append(rating)
                elif blocks.whole(*given, "the handover", 0, 10**18):
                    handover = handover or self._numbers("HANDOVER_SEPARATION", 4)
                    turned = [handover[i] for i in ((0, 1, 2, 3) if a < b else (0, 2, 1, 3))]
                    relation.handover = list(map(max, relation.handover, turned))
        if threshold is not None and not rated:
            raise blocks.error(None, "rates no interference, so there is no use for --threshold.")
        if left_out:
            advice = "--threshold X keeps apart the pairs rated X or more"
            blocks.notice(
                None,
                f"{len(left_out):,} interference rating(s) of up to {max(left_out)} are left out"
                + (f"; {advice}." if threshold is None else ", being below the threshold."),
            )

    def _rating(self, word: str, offset: int) -> Decimal:
        rating = self.blocks.decimal(word, offset, "the interference")
        if rating is None or rating < 0:
            raise self.blocks.error(
                offset, f"the interference is {shown(word)}; it must be a number, 0 or more."
            )
        return rating

    def _enter_cells(self) -> Iterator[list[tuple[int, int]]]:
        """Yield each cell's parts: their index in the draft, and 0 for the BCCH or 1 for TCHs."""
        draft, split = self.draft, self._cells_to_split()
        placed = all("LOC" in cell.fields for cell in self.cells)
        for c, cell in enumerate(self.cells):
            demands = {"": cell.demand}
            if c in split:
                demands = dict(zip(ROLES, (1, cell.demand - 1), strict=True))
            parts = [draft.add_cell(cell.name + role, cell.offset) for role in demands]
            for v, demand in zip(parts, demands.values(), strict=True):
                draft.set_demand(v, demand, cell.offset)
                draft.set_separation(v, parts[0], cell.cosite, cell.offset)
                draft.set_cosite(v, cell.cosite, cell.offset)
                self._block(v, cell.fields.get("LBC"))
                if placed:
                    x, y = self.blocks.words(cell.fields["LOC"], "LOC", 2)
                    draft.sites.set_position(v, x, y, cell.fields["LOC"][1])
            yield [(v, role) for role, v in enumerate(parts)]

    def _cells_to_split(self) -> set[int]:
        """The cells in which the BCCH and the TCHs need different separations from some carrier."""
        split = set()
        for (a, b), relation in self.relations.items():
            if any(relation.handover):
                apart = relation.separation
                first, second = (range(min(self.cells[c].demand, 2)) for c in (a, b))
                if any(len({apart(i, j) for i in first}) > 1 for j in second):
                    split.add(a)
                if any(len({apart(i, j) for j in second}) > 1 for i in first):
                    split.add(b)
        return split
