"""Reading a claim file. docs/claims.md describes the format."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from capverify.formats.documents import Keys, parse_toml
from capverify.formats.names import suggestion
from capverify.formats.origin import shown
from capverify.formats.text import read_text
from capverify.ledger.claim import Claim, Point, Range
from capverify.ledger.experiment import Experiment, experiments
from capverify.ledger.language.evaluation import Undefined, evaluate
from capverify.ledger.language.formula import Formula, Statement, number, variable
from capverify.ledger.language.parser import NAME, RESERVED, FormulaError, parse
from capverify.ledger.networks import MAX_CELLS, NETWORKS, SIZES, Network
from capverify.ledger.outcome import Undecided
from capverify.ledger.proving.tile_bounds import bound_of

VERSION = 1
MAX_PARAMETERS = 30
MAX_RANGE_POINTS = 1_000_000
_TEXTS = ("source", "says", "note", "extraction", "cited")
_KEYS = (
    *("version", "id", *_TEXTS, "expected", "rests_on", "network", "experiment", "parameters"),
    *("definitions", "hypotheses", "statement", "point", "points", "range"),
)
_INTERVAL = re.compile(r"\s*(-?[0-9]{1,9})\s*\.\.\s*(-?[0-9]{1,9})\s*")
_ID = re.compile(r"[\w][\w ./+-]{0,199}")


def read_claim(path: Path, default_id: str) -> Claim:
    return _Reader(read_text(path), str(path)).claim(default_id)


class _Reader:
    def __init__(self, text: str, label: str) -> None:
        content, self.document = parse_toml(text, label)
        self.error = self.document.error
        version = content.get("version", VERSION)
        if type(version) is not int or version != VERSION:
            cause = f"the version is {shown(version)}; this capverify reads version {VERSION}."
            raise self.error(("version",), cause)
        self.content = self.document.table(content, (), _KEYS)
        self.scope: dict[str, Formula] = {}
        self.parameters: dict[str, bool] = {}

    def claim(self, default_id: str) -> Claim:
        content = self.content
        for key in ("source", "expected"):
            if key not in content:
                raise self.error(None, f"the key `{key}` is missing. See docs/claims.md.")
        network, experiment = self.subject()
        self.declare(network, experiment)
        own = [self.formula(text, place, True) for place, text in self.listed("hypotheses")]
        domain = [parse(text, self.scope) for text in network.domain] if network else []
        statements = [
            Statement(" ".join(str(text).split()), self.formula(text, place, True))
            for place, text in self.listed("statement")
        ]
        point = self.point(content["point"], ("point",), network) if "point" in content else None
        if point and network:
            if statements or "points" in content:
                cause = "a `point` is a claim by itself. Beside a `statement`, write `points`."
                raise self.error(("point",), cause)
            if any(not formula.names <= self.parameters.keys() for formula in own):
                raise self.error(("hypotheses",), "those of a point may use only parameters.")
            statements = [bound_of(point, network, self.scope)]
        texts = {key: self.text(content.get(key, ""), (key,)) for key in _TEXTS}
        if not statements and not texts["cited"]:
            raise self.error(None, "nothing is claimed. Give a `statement` or a `point`.")
        name = self.text(content.get("id", default_id), ("id",))
        if "id" in content and not _ID.fullmatch(name):
            raise self.error(("id",), "an id has up to 200 letters, digits and . / + - _ signs.")
        return Claim(
            id=name,
            expected=self.choice("expected", ("proved", "tested", "refuted", "cited")),
            rests_on=tuple(self.text(text, place) for place, text in self.listed("rests_on")),
            parameters=self.parameters,
            scope=self.scope,
            hypotheses=(*domain, *own),
            assumed=", ".join(self.text(text, place) for place, text in self.listed("hypotheses")),
            statements=tuple(statements),
            ranges=self.ranges(network, experiment),
            has_own_ranges="range" in content,
            experiment=experiment,
            network=network,
            point=point,
            points=tuple(self.point(p, place, network) for place, p in self.listed("points")),
            **texts,
        )

    def subject(self) -> tuple[Network | None, Experiment | None]:
        if "network" in self.content:
            if "experiment" in self.content:
                raise self.error(("experiment",), "give a `network` or an `experiment`, not both.")
            network = NETWORKS[self.choice("network", tuple(NETWORKS))]
            return network, network.experiment
        if "experiment" in self.content:
            return None, experiments()[self.choice("experiment", tuple(experiments()))]
        return None, None

    def declare(self, network: Network | None, experiment: Experiment | None) -> None:
        """Fill `parameters` and `scope`."""
        declared = self.table("parameters")
        if len(declared) > MAX_PARAMETERS:
            raise self.error(("parameters",), f"the limit is {MAX_PARAMETERS} parameters.")
        if experiment:
            self.parameters = dict.fromkeys(experiment.parameters, network is not None)
            self.scope = {name: variable(name) for name in (*self.parameters, *experiment.numbers)}
            self.scope |= {name: variable(name, True) for name in experiment.truths}
        for name, text in network.definitions.items() if network else ():
            self.scope[name] = parse(text, self.scope)
        for name, kind in declared.items():
            if kind not in ("integer", "real") or (
                network and kind == "real" and name in self.scope
            ):
                wanted = '"integer"' if name in self.scope else '"integer" or "real"'
                raise self.error(("parameters", name), f"it is {shown(kind)}; write {wanted}.")
            if name not in self.parameters:
                self.define(name, variable(name), "parameters")
            self.parameters[name] = kind == "integer"
        for name, text in self.table("definitions").items():
            self.define(name, self.formula(text, ("definitions", name), None), "definitions")

    def define(self, name: str, meaning: Formula, table: str) -> None:
        if name in _KEYS and name not in ("id", "note", "point", "range"):
            raise self.error((table, name), f"`{name}` belongs above the first [table].")
        if name in self.scope or name in RESERVED:
            raise self.error((table, name), f"the name {shown(name)} is already taken.")
        if not NAME.fullmatch(name):
            raise self.error((table, name), "a name is a letter, then letters, digits or _.")
        self.scope[name] = meaning

    def point(self, entry: object, place: Keys, network: Network | None) -> Point:
        if network is None or network.as_nested is None:
            raise self.error(place, 'a point needs network = "nested-clique" or "clique".')
        count = 2 if network.as_nested["outer"] == "0" else 4
        if not isinstance(entry, list) or len(entry) != count:
            raise self.error(place, f"a point of this network is a list of {count} prices.")
        prices = [self.formula(text, (*place, i), False) for i, text in enumerate(entry)]
        if any(not price.names <= self.parameters.keys() for price in prices):
            raise self.error(place, "a price may depend on the parameters only.")
        l1, l2, l3, l4 = [*prices, number(0), number(0)][:4]
        return l1, l2, l3, l4

    def ranges(self, network: Network | None, experiment: Experiment | None) -> dict[str, Range]:
        entries = {**(network.ranges if network else {}), **self.table("range")}
        ranges, size = {}, 1
        for name, entry in entries.items():
            if name not in self.parameters:
                hint = suggestion(name, self.parameters)
                if name in _KEYS:
                    hint = " It belongs above the first [table]."
                raise self.error(("range", name), f"{shown(name)} is not a parameter.{hint}")
            ranges[name] = self.range(entry, name)
            size *= len(ranges[name].values)
        if size > MAX_RANGE_POINTS:
            raise self.error(
                ("range",), f"it has {size:,} points; the limit is {MAX_RANGE_POINTS:,}."
            )
        for name in set(SIZES) & set(network.ranges if network else ()):
            if max(ranges[name].values) > MAX_CELLS:
                raise self.error(("range", name), f"the limit is {MAX_CELLS} cells.")
        missing = [name for name in self.parameters if name not in ranges]
        if missing and ("range" in self.content or (experiment and not network)):
            raise self.error(("range",), f"there is no range for {', '.join(missing)}.")
        return {name: ranges[name] for name in self.parameters if name in ranges}

    def range(self, entry: object, name: str) -> Range:
        place = ("range", name)
        values: Any
        if isinstance(entry, str) and (ends := _INTERVAL.fullmatch(entry)):
            values, text = range(int(ends[1]), int(ends[2]) + 1), f"{ends[1]}..{ends[2]}"
        else:
            entries = entry if isinstance(entry, list) else [entry]
            try:
                values = [evaluate(self.formula(e, place, False, {}), {}) for e in entries]
            except (Undefined, Undecided) as error:
                raise self.error(place, f"{error}.") from None
            if self.parameters[name] and not all(isinstance(value, int) for value in values):
                raise self.error(place, f"{name} is an integer, and a value here is not.")
            values = list(dict.fromkeys(values))
            text = str(entries[0]) if len(entries) == 1 else f"{{{', '.join(map(str, entries))}}}"
        if not values:
            raise self.error(place, 'the range is empty. Write it as "1..6" or as a list.')
        return Range(values, text)

    def formula(
        self, text: object, place: Keys, condition: bool | None, scope: dict[str, Any] | None = None
    ) -> Formula:
        if not isinstance(text, str) and type(text) is not int:
            raise self.error(place, f"expected a formula in quotes, found {shown(text)}.")
        try:
            return parse(str(text), self.scope if scope is None else scope, condition)
        except FormulaError as error:
            raise self.error(place, f"in {shown(text)}: {error}") from None

    def text(self, value: object, place: Keys) -> str:
        if not isinstance(value, str):
            raise self.error(place, f"expected text in quotes, found {shown(value)}.")
        return "".join(c if c.isprintable() else "?" for c in " ".join(value.split()))

    def choice(self, key: str, options: tuple[str, ...]) -> Any:
        if (value := self.content[key]) not in options:
            hint = suggestion(str(value), options) or f" Choose from {', '.join(options)}."
            raise self.error((key,), f"{shown(value)} is unknown.{hint}")
        return value

    def listed(self, key: str) -> Iterator[tuple[Keys, Any]]:
        """The entries of a list. One text may stand for a list of one."""
        value = self.content.get(key, [])
        if isinstance(value, str):
            return iter([((key,), value)])
        return self.document.items(value, (key,))

    def table(self, key: str) -> dict[str, Any]:
        value = self.content.get(key, {})
        if not isinstance(value, dict):
            raise self.error((key,), f"expected a table [{key}], found {shown(value)}.")
        return value
