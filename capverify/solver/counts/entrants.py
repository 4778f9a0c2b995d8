"""Which methods race under each counting objective."""

from dataclasses import replace

from capverify.model.instance import Instance
from capverify.solver.board import Entrants, Method
from capverify.solver.counts.aiming import aim, pack
from capverify.solver.counts.bounds import add_terms, overfull
from capverify.solver.counts.duplex import duplex_distance, in_pairs
from capverify.solver.counts.planning import close_channels, cut_losses
from capverify.solver.counts.refuting import colours, from_below, tight_parts
from capverify.solver.plans.local import load_of
from capverify.solver.sat.methods import whole_network
from capverify.solver.stable.method import stable_sets


def entrants(instance: Instance) -> Entrants:
    # SAT cannot count, so its share falls as the demands grow.
    sat = min(1, 2 / load_of(instance) ** 1.5)
    whole = Method("SAT", whole_network, sat, delay=0.05)
    below = Method("SAT from below", from_below, sat / 4, delay=1.5)
    stable = Method("stable-set prices", stable_sets)
    losses = Method("local search", cut_losses, 1.5)
    terms = Method("a sum of bounds", add_terms, 2)
    packed = Method("packing", pack, delay=0.2)
    room = Method("prices in the band", overfull, delay=0.1)
    if instance.objective == "dropped":
        planners = [losses, Method("aimed search", aim, 3, delay=0.2)]
        return Entrants(planners, [whole, below], [terms, replace(stable, share=0.3, delay=0.3)])
    if instance.objective == "changes":
        return Entrants([losses, packed], [whole, below], [terms, room])
    refuters = [whole, below, Method("SAT on a part", tight_parts, 1.5 * sat, delay=0.3)]
    if distance := duplex_distance(instance):
        stable, *refuters = (
            replace(m, body=in_pairs(m.body, distance)) for m in (stable, *refuters)
        )
    refuters.append(Method("SAT on colours", colours, sat / 2, delay=0.3))
    return Entrants([Method("local search", close_channels), packed], refuters, [stable, room])
