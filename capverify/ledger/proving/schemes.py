"""Three ways to prove a claim about all networks of a kind, each by a few steps between numbers.

Each scheme shows some facts about the quantities. Its last steps derive the statements from them.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from capverify.ledger.claim import Argument, Claim, Step
from capverify.ledger.language.formula import Formula, apply, number, variable
from capverify.ledger.language.parser import parse
from capverify.ledger.proving.models import Colouring, Relabelling, Walk

CELL = ("colour", "j", "w", "p")
"""What the formula for a channel may use: it is that of number j, from 0, of such a cell."""
_TRUE = apply("=", number(0), number(0))


def with_names(claim: Claim, names: Iterable[str]) -> dict[str, Formula]:
    return {**claim.scope, **{name: variable(name) for name in names}}


def by_induction(claim: Claim, walk: Walk, invariant: Formula) -> Argument:
    """The invariant holds at the lowest channel of a plan, and each further channel keeps it."""
    scope = with_names(claim, (*walk.state, *walk.fresh))
    # A hypothesis about the whole plan need not hold for a part of it.
    fixed = tuple(h for h in claim.hypotheses if h.names.isdisjoint(walk.state))
    steps = [Step("the first channel", (*fixed, parse(walk.start, scope)), invariant)]
    for move in walk.moves:
        after = invariant.substituted({n: parse(text, scope) for n, text in move.update.items()})
        steps.append(Step(move.name, (*fixed, invariant, parse(move.guard, scope)), after))
    facts = [invariant, *(parse(text, scope) for text in walk.finish)]
    return _argument("induction along the plan", claim, [*steps, *_conclusions(claim, facts)])


def by_construction(claim: Claim, graph: Colouring, channel: Formula, top: Formula) -> Argument:
    """The channels are whole, lie between 0 and `top`, and keep both separations."""
    other = {name: variable(f"other.{name}") for name in CELL}
    scope = with_names(claim, CELL) | {f"{name}2": leaf for name, leaf in other.items()}
    scope |= {"x": channel, "y": channel.substituted(other), "top": top}
    scope["next"] = channel.substituted({"j": parse("j + 1", scope)})
    cell = (f"0 <= colour < {graph.colours}", "0 <= j < w <= w_max", "0 <= p <= w_max", *graph.cell)
    edge = ("0 <= j < w <= p2", "0 <= j2 < w2 <= p")

    def step(name: str, given: Sequence[str], goal: str) -> Step:
        hypotheses = (*claim.hypotheses, *(parse(text, scope) for text in given))
        return Step(name, hypotheses, parse(goal, scope))

    steps = [
        step("whole channels", cell, "x = floor(x)"),
        step("the ends of the band", cell, "0 <= x <= top"),
        step("the co-site separation", (*cell, "j + 1 < w"), "next - x >= c0"),
    ]
    for low, high in combinations(range(graph.colours), 2):
        for order in ("j < j2", "j = j2", "j > j2"):  # The split lets the prover use whole numbers.
            given = (f"colour = {low}", f"colour2 = {high}", order, *edge)
            steps.append(step("the inter-site separation", given, "abs(x - y) >= c1"))
    facts = ["plan_span <= top", *(t for name, t in graph.lemmas.items() if name in claim.rests_on)]
    shown = dict.fromkeys(("defined", "whole", "valid"), _TRUE)
    steps += _conclusions(claim, [parse(text, scope) for text in facts], shown)
    return _argument("a formula for the channels of any cell", claim, steps)


def by_relabelling(claim: Claim, maps: Sequence[tuple[Relabelling, Formula]]) -> Argument:
    """Each map of a channel x turns a best plan, from 0 up, into a plan for another network."""
    steps, facts = [], []
    for networks, image in maps:
        scope = with_names(claim, ("x", "y", "old", "new"))
        scope["source"] = source = parse(networks.source, scope)
        scope |= {"f": image, "top": image.substituted({"x": source})}
        scope["g"] = image.substituted({"x": scope["y"]})
        for name, given, goal in (
            ("the ends of the band", ["0 <= x <= source"], "f = floor(f) and 0 <= f <= top"),
            ("the separations", [networks.pair, "x >= 0", "y - x >= old"], "abs(g - f) >= new"),
        ):
            hypotheses = (*claim.hypotheses, *(parse(text, scope) for text in given))
            steps.append(Step(name, hypotheses, parse(goal, scope)))
        facts.append(parse(f"{networks.target} <= top", scope))
    return _argument("relabelling a best plan", claim, [*steps, *_conclusions(claim, facts)])


def _conclusions(
    claim: Claim, facts: Sequence[Formula], shown: Mapping[str, Formula] | None = None
) -> Iterator[Step]:
    for statement in claim.statements:
        goal = statement.formula.substituted(shown or {})
        yield Step(f'"{statement.text}"', (*claim.hypotheses, *facts), goal)


def _argument(method: str, claim: Claim, steps: Sequence[Step]) -> Argument:
    """Channels, demands and spans are whole numbers; so is each name that a model brings."""
    names = frozenset[str]().union(*(f.names for s in steps for f in (*s.hypotheses, s.goal)))
    variables = {name: claim.parameters.get(name, True) for name in sorted(names)}
    return Argument(method, variables, tuple(steps))
