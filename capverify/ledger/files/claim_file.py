"""From the keys of a claim file to a claim."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from capverify.formats.documents import Keys, parse_toml
from capverify.formats.origin import shown
from capverify.formats.text import read_text
from capverify.ledger.claim import Claim, Point
from capverify.ledger.experiment import Experiment, experiments
from capverify.ledger.files.fields import KEYS, TEXTS, Fields
from capverify.ledger.files.graph6 import read_graph6
from capverify.ledger.files.proofs import read_argument
from capverify.ledger.files.ranges import read_grids
from capverify.ledger.finding import Severity
from capverify.ledger.language.formula import Formula, Statement, number, variable
from capverify.ledger.language.parser import NAME, RESERVED, parse
from capverify.ledger.networks import NETWORKS, Network, listed_graphs
from capverify.ledger.proving.tile_bounds import bound_of

VERSION = 1
MAX_PARAMETERS = 30
_ID = re.compile(r"[\w][\w ./+-]{0,199}")
_SEPARATION = re.compile(r"c[0-9]+")
_CHANGEABLE = ("statement", "point", "definitions", "hypotheses")
_ALSO_NAMES = ("id", "note", "point", "proof", "range", "severity")


def read_claim(path: Path, default_id: str) -> Claim:
    content, document = parse_toml(read_text(path), str(path))
    version = content.get("version", VERSION)
    if type(version) is not int or version != VERSION:
        cause = f"the version is {shown(version)}; this capverify reads version {VERSION}."
        raise document.error(("version",), cause)
    reader = _Reader(document.table(content, (), KEYS), document)
    claim = reader.claim(path, default_id)
    return replace(
        claim, argument=read_argument(reader, claim), near_misses=tuple(reader.near_misses(claim))
    )


class _Reader(Fields):
    parameters: dict[str, bool]

    def claim(self, path: Path, default_id: str) -> Claim:
        content = self.content
        for key in ("source", "expected"):
            if key not in content:
                raise self.error(None, f"the key `{key}` is missing. See docs/claims.md.")
        network, experiment = self.subject(path)
        self.declare(network, experiment)
        claimed = self.claimed(network)
        texts: dict[str, Any] = {key: self.text(content.get(key, ""), (key,)) for key in TEXTS}
        if not claimed["statements"] and not texts["cited"]:
            raise self.error(None, "nothing is claimed. Give a `statement` or a `point`.")
        name = self.text(content.get("id", default_id), ("id",))
        if "id" in content and not _ID.fullmatch(name):
            raise self.error(("id",), "an id has up to 200 letters, digits and . / + - _ signs.")
        own = claimed["conditions"][len(network.domain) if network else 0 :]
        used = frozenset[str]().union(*(s.formula.names for s in (*own, *claimed["statements"])))
        defaults = dict(experiment.defaults if experiment else {})
        if network:
            self.refuse_idle_parameters(network, own, claimed["statements"])
            defaults = {p: t for p, t in defaults.items() if p not in used & network.ranges.keys()}
        expected = self.choice("expected", ("proved", "tested", "refuted", "cited"))
        for key in ("severity", "same_error_as"):
            if key in content and expected != "refuted":
                raise self.error((key,), 'it is for a claim with expected = "refuted".')
        error = content.get("same_error_as")
        return Claim(
            id=name,
            path=path,
            expected=expected,
            severity=self.choice("severity", get_args(Severity)) if "severity" in content else None,
            same_error_as=None if error is None else self.text(error, ("same_error_as",)),
            rests_on=tuple(self.text(text, place) for place, text in self.listed("rests_on")),
            parameters=self.parameters,
            grids=read_grids(self, self.parameters, network, defaults),
            has_own_ranges="range" in content,
            experiment=experiment,
            network=network,
            points=tuple(self.point(p, place, network) for place, p in self.listed("points")),
            **claimed,
            **texts,
        )

    def claimed(self, network: Network | None) -> dict[str, Any]:
        """The fields of a Claim that a near miss may change."""
        own = self.conditions("hypotheses")
        domain = [Statement(t, parse(t, self.scope)) for t in network.domain] if network else []
        statements, point = self.conditions("statement"), None
        if "point" in self.content:
            point = self.point(self.content["point"], ("point",), network)
            assert network is not None
            if statements or "points" in self.content:
                cause = "a `point` is a claim by itself. Beside a `statement`, write `points`."
                raise self.error(("point",), cause)
            if any(not condition.formula.names <= self.parameters.keys() for condition in own):
                raise self.error(("hypotheses",), "those of a point may use only parameters.")
            statements = [bound_of(point, network, self.scope)]
        return {
            "scope": self.scope,
            "conditions": (*domain, *own),
            "assumed": ", ".join(condition.text for condition in own),
            "statements": tuple(statements),
            "point": point,
        }

    def near_misses(self, claim: Claim) -> Iterator[tuple[str, Claim]]:
        for place, entry in self.listed("near_misses"):
            if isinstance(entry, str):
                entry = {"statement": entry}
            changes = self.document.table(entry, place, _CHANGEABLE)
            own = Fields(changes, self.document, place)
            definitions = own.table("definitions")
            if unknown := [name for name in definitions if name not in self.table("definitions")]:
                raise own.error(place, f"{shown(unknown[0])} is not in the claim's [definitions].")
            content = self.content | changes
            content["definitions"] = self.table("definitions") | definitions
            reader = _Reader(content, self.document, place)
            reader.declare(claim.network, claim.experiment)
            miss = replace(claim, cited="", **reader.claimed(claim.network))
            if not miss.statements or (not any(changes.values()) and "hypotheses" not in changes):
                raise own.error(place, f"a near miss changes one of {', '.join(_CHANGEABLE)}.")
            parts = [s.text for s in miss.statements] if "statement" in changes else []
            if "point" in changes:
                parts.append(f"the point ({', '.join(map(str, changes['point']))})")
            parts += [f"with {name} = {text}" for name, text in definitions.items()]
            if "hypotheses" in changes:
                parts.append(f"where {miss.assumed}" if miss.assumed else "without hypotheses")
            yield self.text("; ".join(parts), place), miss

    def subject(self, path: Path) -> tuple[Network | None, Experiment | None]:
        content = self.content
        if "graph6" in content and content.get("network") != "graph":
            raise self.error(("graph6",), 'a graph6 file needs network = "graph".')
        if "network" in content:
            if "experiment" in content:
                raise self.error(("experiment",), "give a `network` or an `experiment`, not both.")
            network = NETWORKS[self.choice("network", tuple(NETWORKS))]
            if "graph6" in content:
                self.text(content["graph6"], ("graph6",))
                file = path.parent / content["graph6"]
                if not file.is_file():
                    raise self.error(("graph6",), f"there is no file {shown(str(file))}.")
                network = listed_graphs(read_graph6(file), file.name)
            return network, network.experiment
        if "experiment" in content:
            return None, experiments()[self.choice("experiment", tuple(experiments()))]
        return None, None

    def declare(self, network: Network | None, experiment: Experiment | None) -> None:
        """Fill `parameters` and `scope`."""
        self.parameters, declared = {}, self.table("parameters")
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

    def refuse_idle_parameters(
        self, network: Network, hypotheses: Sequence[Statement], statements: Sequence[Statement]
    ) -> None:
        """One that looks like a separation, or has no bearing, is mistaken for the network's."""
        own = network.experiment.parameters
        bearing = {*own, *network.experiment.numbers}.union(*(s.formula.names for s in statements))
        for _ in hypotheses:
            bearing.update(*(h.formula.names for h in hypotheses if h.formula.names & bearing))
        for name in self.parameters:
            if name not in own and (_SEPARATION.fullmatch(name) or name not in bearing):
                hint = ' network = "graph" has c2.' * (name == "c2")
                cause = f"this network does not use {name}; it has {', '.join(own)}.{hint}"
                raise self.error(("parameters", name), cause)

    def define(self, name: str, meaning: Formula, table: str) -> None:
        if name in KEYS and name not in _ALSO_NAMES:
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
        prices = [self.formula(p, (*place, i), False) for i, p in enumerate(entry)]
        if any(not price.names <= self.parameters.keys() for price in prices):
            raise self.error(place, "a price may depend on the parameters only.")
        l1, l2, l3, l4 = [*prices, number(0), number(0)][:4]
        return l1, l2, l3, l4
