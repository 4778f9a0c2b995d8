"""Deciding a dual point, or a span bound for cliques or nested cliques, by way of tile covers."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from capverify.errors import InputError
from capverify.ledger.claim import Claim, Point
from capverify.ledger.failures import plain, reason
from capverify.ledger.finding import Counterexample
from capverify.ledger.language.evaluation import evaluate
from capverify.ledger.language.formula import Formula, apply, variable
from capverify.ledger.language.parser import parse
from capverify.ledger.networks import MAX_CELLS, clique_case, nested_case
from capverify.ledger.outcome import Outcome, Undecided
from capverify.ledger.proving.algebra import unless_vacuous
from capverify.ledger.proving.prover import Prover
from capverify.ledger.proving.tile_bounds import nested_names, point_behind, value_of
from capverify.ledger.proving.tile_polytope import Breach, Polytope
from capverify.ledger.trials import Measured, Trials, first_failure

COVER_THEOREM = "tiles/theorem-5.1"
_REPEATS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128)
_WEIGHT_FACTS = (
    "0 <= inner_max <= inner_sum",
    "0 <= outer_max <= outer_sum",
    "inner_max = 0 implies inner_sum = 0",
    "outer_max = 0 implies outer_sum = 0",
)


class TileClaim:
    """A claim on a family of nested cliques."""

    def __init__(self, claim: Claim, trials: Trials) -> None:
        assert claim.network is not None
        self.claim = claim
        self.trials = trials
        self.domain = len(claim.network.domain)
        self.nested = nested_names(claim.network, claim.scope)
        self.breaches: list[Breach] = []

    def decide_point(self, point: Point) -> Outcome:
        """A point is refuted by a tile and, if one is found, by a network that breaks its bound."""
        breach = self._breach(point)
        if breach is None:
            evidence = "every tile inequality, for all parameters and tile sizes"
            return unless_vacuous(self.claim, evidence)
        values = {n: plain(v) for n, v in breach.values.items() if n in self.claim.parameters}
        values |= {f"tile {size}": count for size, count in breach.sizes.items() if count}
        why = reason(breach.statement.formula, breach.values)
        example = Counterexample(values, breach.statement.text, why, breach.minimal)
        evidence = f"{breach.what} breaks the point at {example}"
        with suppress(Undecided, InputError):
            example = self._refuting_network() or example
        return Outcome("refuted", evidence, example)

    def decide_bound(self) -> Outcome:
        claim = self.claim
        conditions = [*claim.hypotheses, *(p for s in claim.statements for p in s.premises)]
        proof = None
        with suppress(Undecided):
            if self._follows():
                uses_span = any("span" in s.formula.names for s in claim.statements)
                evidence = "for all networks, from points that satisfy every tile inequality"
                proof = Outcome("proved", evidence, rests_on=(COVER_THEOREM,) * uses_span)
                if claim.over_parameters(conditions) == conditions:
                    proof = unless_vacuous(claim, evidence, proof.rests_on)
                    if not claim.has_own_ranges or proof.verdict != "proved":
                        return proof
        # Conditions on demands or spans are shown satisfiable by a network of the range.
        test = self.trials.run(claim)
        if test.verdict == "refuted":
            return test
        if proof and test.verdict == "tested":
            return replace(proof, evidence=f"{proof.evidence}; also {test.evidence}")
        with suppress(Undecided, InputError):
            if example := first_failure(claim, self._repeated_tiles()):
                return Outcome("refuted", "by repeating a tile that it overprices", example)
        return test

    def _refuting_network(self) -> Counterexample | None:
        example = None
        with suppress(Undecided):
            example = self.trials.run(self.claim).counterexample
        return example or first_failure(self.claim, self._repeated_tiles())

    def _follows(self) -> bool:
        """Whether the statements follow from Theorem 5.1 and the points that are feasible."""
        claim, nested = self.claim, self.nested
        assert claim.experiment is not None
        guesses = (point_behind(s.conclusion, nested) for s in claim.statements)
        points = claim.points or [
            point for point in guesses if point and len(claim.over_parameters(point)) == 4
        ]
        feasible = [point for point in points if self._breach(point) is None]
        if not feasible:
            return False
        tau = variable("least.cover") if "tau" not in claim.experiment.numbers else variable("tau")
        names = {**nested, "tau": tau, "span": claim.scope["span"]}
        names["channels"] = claim.scope["channels"]
        texts = (*_WEIGHT_FACTS, "channels = inner_sum + outer_sum", "span >= tau - k")
        facts = [parse(text, names) for text in texts]
        facts += [apply(">=", tau, value_of(point, nested)) for point in feasible]
        quantities = dict.fromkeys((*claim.experiment.numbers, tau.name), True)
        prover = Prover({**claim.parameters, **quantities})
        goals = [([*facts, *s.premises], s.conclusion) for s in claim.statements]
        return all(
            prover.failure([*claim.hypotheses, *given], goal) is None for given, goal in goals
        )

    def _breach(self, point: Point) -> Breach | None:
        """Leave out the sizes of the network unless the claim depends on them."""
        claim = self.claim
        own: list[Formula] = claim.over_parameters(claim.hypotheses[self.domain :])
        separations = [self.nested[name] for name in ("k", "u", "a")]
        used = frozenset[str]().union(*(formula.names for formula in (*own, *point, *separations)))
        if "channels" in used:
            used = frozenset(claim.parameters)
        domain = [fact for fact in claim.hypotheses[: self.domain] if fact.names <= used]
        parameters = {name: whole for name, whole in claim.parameters.items() if name in used}
        breach = Polytope(parameters, [*domain, *own], self.nested).breach(point)
        if breach is not None:
            self.breaches.append(breach)
        return breach

    def _repeated_tiles(self) -> Iterator[Measured]:
        """Networks whose demands are multiples of an overpriced tile."""
        for breach in self.breaches:
            values = dict.fromkeys(self.claim.parameters, 0) | breach.values
            sides = (evaluate(self.nested[side], values) for side in ("inner", "outer"))
            if breach.sizes and max(*sides, *breach.sizes.values()) <= MAX_CELLS:
                yield from (self._network(breach, times) for times in _REPEATS)

    def _network(self, breach: Breach, times: int) -> Measured:
        """Cells that the claim asks for beyond the tile get one channel each."""
        values = {name: breach.values.get(name, 0) for name in self.claim.parameters}
        sides = []
        for side, size in (("inner", "n"), ("outer", "m")):
            once, twice = breach.sizes[size], breach.sizes[f"{size}2"]
            spare = max(0, evaluate(self.nested[side], values) - once)
            sides.append((2 * times,) * twice + (times,) * (once - twice) + (1,) * spare)
            if name := self.nested[side].name:
                values[name] = len(sides[-1])
        inner, outer = sides
        values["channels"] = sum(inner + outer)
        k, u, a = (evaluate(self.nested[name], values) for name in ("k", "u", "a"))
        is_nested = bool(self.nested["outer"].names)
        case = nested_case(k, u, a, inner, outer) if is_nested else clique_case(k, u, inner)
        return Measured(values, case)
