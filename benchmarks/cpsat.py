"""OR-Tools CP-SAT on an instance, by an interval model or a channel-indexed one.

Both get capverify's greedy plan as a hint and as the width of the band, and state separations on
cliques. Both take every objective. Each line of output is the standing so far, as JSON.
"""

import argparse
import json
import math
import time
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import get_args

from ortools.sat.python import cp_model

from capverify.constructions.first_plan import first_plan
from capverify.engines.products import product_forms
from capverify.formats.source import load
from capverify.model.fields import Objective
from capverify.model.instance import Instance
from capverify.model.objectives import value_of
from capverify.model.plan import is_valid
from capverify.solver.counts.first import FIRST_PLANS


def cliques(instance: Instance) -> Iterator[tuple[int, list[int]]]:
    """Separations, each with a maximal clique that keeps it, covering all pairs of cells.

    A pair whose separation exceeds a co-site one of its own comes as a clique of two.
    """
    covered: dict[tuple[int, int], int] = {}
    for (u, v), gap in sorted(instance.separations.items(), key=lambda item: -item[1]):
        if covered.get((u, v), 0) >= gap:
            continue
        clique = [u, v]
        if spread(instance, clique, gap):
            for x in sorted(instance.neighbours[u], key=lambda x: -instance.demands[x]):
                near = instance.neighbours[x]
                if spread(instance, [x], gap) and all(near.get(y, 0) >= gap for y in clique):
                    clique.append(x)
        for x in clique:
            for y in clique:
                covered.setdefault((x, y), gap)
        yield gap, clique


def spread(instance: Instance, cells: list[int], gap: int) -> bool:
    """Whether each cell's own channels are at least `gap` apart."""
    return all(instance.demands[v] <= 1 or instance.cosite[v] >= gap for v in cells)


class Model:
    """`top` - `bottom` is the span. `values[v]` are the channels that cell v could use."""

    def __init__(self, instance: Instance, start: Sequence[Sequence[int]] | None) -> None:
        self.instance, self.start, self.model = instance, start, cp_model.CpModel()
        if start is None and instance.old_plan:
            self.start = [instance.old_plan.get(v, ()) for v in range(len(instance.cells))]
        lists = [*instance.allowed.values(), *instance.presets.values()]
        listed = max((own[-1] for own in lists if own), default=0)
        free = not lists or instance.objective == "highest"
        if start is not None and free:
            high = max(c for own in start for c in own)
        elif len(instance.allowed) == len(instance.cells):
            high = listed
        else:
            raise SystemExit("these models need a greedy plan, or allowed channels for every cell")
        self.values = [
            [c for c in instance.allowed.get(v, range(high + 1)) if c <= high]
            for v in range(len(instance.cells))
        ]
        self.top = self.model.new_int_var(0, high, "")
        self.bottom = self.model.new_int_var(0, 0 if free else high, "")
        self.model.minimize(self.top - self.bottom)

    def uses_of(self, v: int, channel: int) -> cp_model.LinearExprT:
        """1 if the cell has this channel, and else 0."""
        raise NotImplementedError

    def avoid_products(self, sent: list[list[tuple[cp_model.LinearExprT, list]]]) -> None:
        """For each cell's transmitters: the channel, and the literals that say it is served."""
        for group in self.instance.intermodulation:
            own = [t for v in group.cells for t in sent[v]]
            clear = cp_model.Domain(1 - group.spacing, group.spacing - 1).complement()
            for plus, minus in product_forms(group, len(own)):
                gap = sum(own[t][0] for t in plus) - sum(own[t][0] for t in minus)
                on = [literal for t in {*plus, *minus} for literal in own[t][1]]
                self.model.add_linear_expression_in_domain(gap, clear).only_enforce_if(on)

    def count(self, served: list[cp_model.LinearExprT]) -> None:
        """Minimise a counting objective in place of the span."""
        instance, model, cells = self.instance, self.model, range(len(served))
        if instance.objective == "dropped":
            short = (instance.demands[v] - served[v] for v in cells)
            model.minimize(sum(instance.priorities.get(v, 1) * x for v, x in enumerate(short)))
        elif instance.objective == "changes":
            old = [(v, a) for v, own in instance.old_plan.items() for a in own]
            model.minimize(len(old) - sum(self.uses_of(v, a) for v, a in old))
        elif instance.objective == "distinct":
            in_use = {a: model.new_bool_var("") for a in sorted(set().union(*self.values))}
            groups = {tuple(sorted(clique)) for _, clique in cliques(instance)}
            for group in (*sorted(groups), *((v,) for v in cells)):
                for a, used in in_use.items():
                    model.add(sum(self.uses_of(v, a) for v in group) <= used)
            model.minimize(sum(in_use.values()))


class Intervals(Model):
    def build(self) -> None:
        instance, model = self.instance, self.model
        self.channels = [
            [model.new_int_var_from_domain(cp_model.Domain.from_values(own), "") for _ in range(w)]
            for own, w in zip(self.values, instance.demands, strict=True)
        ]
        self.served = {
            channel.index: model.new_bool_var("") if instance.goal.partial else True
            for own in self.channels
            for channel in own
        }
        self.known: dict[tuple[int, int], cp_model.LinearExprT] = {}
        for v, own in enumerate(self.channels):
            for lower, upper in pairwise(own):
                model.add(upper >= lower + instance.cosite[v]).only_enforce_if(self.on(upper))
                model.add_implication(self.on(upper), self.on(lower))
            for channel in own[:1]:
                model.add(self.bottom <= channel)
                model.add(own[-1] <= self.top)
            for preset in instance.presets.get(v, ()):
                model.add_element(model.new_int_var(0, len(own) - 1, ""), own, preset)
            for channel, hint in zip(
                own, sorted(self.start[v]) if self.start else (), strict=False
            ):
                model.add_hint(channel, hint)
        for gap, clique in cliques(instance):
            groups = [[c for v in clique for c in self.channels[v]]]
            if not spread(instance, clique, gap):
                groups = [
                    [a, b] for a in self.channels[clique[0]] for b in self.channels[clique[1]]
                ]
            for group in groups:
                model.add_no_overlap(self.interval(c, gap) for c in group)
        for (u, v), distance in instance.distances.items():
            apart = cp_model.Domain.from_values([-distance, distance])
            model.add_linear_expression_in_domain(self.channels[u][0] - self.channels[v][0], apart)
        self.avoid_products([[(c, [self.on(c)]) for c in own] for own in self.channels])
        self.count([sum(map(self.on, own)) for own in self.channels])

    def on(self, channel: cp_model.IntVar) -> cp_model.IntVar | bool:
        return self.served[channel.index]

    def interval(self, channel: cp_model.IntVar, gap: int) -> cp_model.IntervalVar:
        if self.instance.goal.partial:
            return self.model.new_optional_fixed_size_interval_var(
                channel, gap, self.on(channel), ""
            )
        return self.model.new_fixed_size_interval_var(channel, gap, "")

    def uses_of(self, v: int, channel: int) -> cp_model.LinearExprT:
        if (v, channel) not in self.known:
            flags = [self.model.new_bool_var("") for _ in self.channels[v]]
            for own, flag in zip(self.channels[v], flags, strict=True):
                self.model.add(own == channel).only_enforce_if(flag)
                self.model.add(own != channel).only_enforce_if(~flag)
            self.known[v, channel] = sum(flags)
        return self.known[v, channel]

    def plan(self, solver: cp_model.CpSolver) -> list[list[int]]:
        return [
            [solver.value(c) for c in own if solver.boolean_value(self.on(c))]
            for own in self.channels
        ]


class Indexed(Model):
    def build(self) -> None:
        instance, model = self.instance, self.model
        self.uses = [{c: model.new_bool_var("") for c in own} for own in self.values]
        channels = sorted(set().union(*self.values))
        inside = {c: model.new_bool_var("") for c in channels}
        for c, used in inside.items():
            model.add(self.top >= c).only_enforce_if(used)
            model.add(self.bottom <= c).only_enforce_if(used)
        served = [cp_model.LinearExpr.sum(list(uses.values())) for uses in self.uses]
        for v, uses in enumerate(self.uses):
            demand = instance.demands[v]
            model.add_linear_constraint(served[v], 0 if instance.goal.partial else demand, demand)
            for preset in instance.presets.get(v, ()):
                model.add_bool_or([uses[preset]] if preset in uses else [])
            for c, used in uses.items():
                model.add_implication(used, inside[c])
                if self.start:
                    model.add_hint(used, c in self.start[v])
        cosite = [(instance.cosite[v], [v]) for v, w in enumerate(instance.demands) if w > 1]
        for gap, clique in (*cosite, *cliques(instance)):
            for i, c in enumerate(channels):
                window = channels[i : bisect_left(channels, c + gap)]
                groups = [[self.uses[v][x] for x in window if x in self.uses[v]] for v in clique]
                if spread(instance, clique, gap):
                    model.add_at_most_one(used for group in groups for used in group)
                    continue
                for own, others in zip(clique, groups[::-1], strict=True):
                    if c in self.uses[own]:
                        model.add_bool_and(~x for x in others).only_enforce_if(self.uses[own][c])
        for pair, d in instance.distances.items():
            for own, other in ([self.uses[v] for v in pair], [self.uses[v] for v in pair[::-1]]):
                for c, used in own.items():
                    model.add_bool_or([~used, *(other[x] for x in (c - d, c + d) if x in other)])
        if instance.intermodulation:
            self.avoid_products([[self.transmitter(uses)] for uses in self.uses])
        self.count(served)

    def transmitter(self, uses: dict[int, cp_model.IntVar]) -> tuple[cp_model.IntVar, list]:
        """The channel of a cell that demands one."""
        channel, on = self.model.new_int_var(0, max(uses), ""), self.model.new_bool_var("")
        self.model.add(channel == sum(c * used for c, used in uses.items()))
        self.model.add(on == sum(uses.values()))
        return channel, [on]

    def uses_of(self, v: int, channel: int) -> cp_model.LinearExprT:
        return self.uses[v].get(channel, 0)

    def plan(self, solver: cp_model.CpSolver) -> list[list[int]]:
        return [[c for c, used in uses.items() if solver.value(used)] for uses in self.uses]


def main() -> None:
    began = time.monotonic()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance")
    parser.add_argument("model", choices=["intervals", "indexed"])
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--unit-demand", action="store_true")
    parser.add_argument("--objective", choices=get_args(Objective))
    arguments = parser.parse_args()
    instance = load(arguments.instance, arguments.unit_demand, arguments.objective)
    if instance.goal.partial and (instance.presets or instance.distances):
        raise SystemExit("these models drop channels only without presets and distances")

    def show(plan: Sequence[Sequence[int]] | None, bound: int | None) -> None:
        value = None if plan is None else value_of(instance, plan)
        valid = plan is None or is_valid(instance, plan)
        print(json.dumps({"value": value, "bound": bound, "valid": valid}), flush=True)

    first = (
        first_plan if instance.intermodulation else FIRST_PLANS.get(instance.objective, first_plan)
    )
    show(start := first(instance), 0)
    built = (Intervals if arguments.model == "intervals" else Indexed)(instance, start)
    built.build()
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = arguments.jobs
    solver.parameters.max_time_in_seconds = max(0, began + arguments.time_limit - time.monotonic())
    status = solver.solve(built.model)
    if status == cp_model.INFEASIBLE:
        show(start, None)
    else:
        plan = built.plan(solver) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else start
        show(plan, max(0, math.ceil(solver.best_objective_bound - 1e-6)))


if __name__ == "__main__":
    main()
