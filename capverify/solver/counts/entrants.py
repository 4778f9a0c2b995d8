"""Which methods race under each counting objective."""

from capverify.model.instance import Instance
from capverify.solver.board import Entrants, Method
from capverify.solver.counts.aiming import aim, pack
from capverify.solver.counts.bounds import add_terms, colours, from_below, overfull
from capverify.solver.counts.planning import close_channels, cut_losses
from capverify.solver.dense import stable_sets
from capverify.solver.plans.local import load_of
from capverify.solver.sat.methods import whole_network


def entrants(instance: Instance) -> Entrants:
    # SAT cannot count, so its share falls as the demands grow.
    sat = min(1, 2 / load_of(instance) ** 1.5)
    refuters = [
        Method("SAT", whole_network, sat, delay=0.05),
        Method("SAT from below", from_below, sat / 4, delay=1.5),
    ]
    terms = Method("a sum of bounds", add_terms, 2)
    room = Method("prices in the band", overfull, delay=0.1)
    losses = Method("local search", cut_losses, 1.5)
    aimed = Method("aimed search", aim, 3, delay=0.2)
    packed = Method("packing", pack, delay=0.2)
    return {
        "dropped": Entrants(
            [losses, aimed],
            refuters,
            [terms, Method("stable-set prices", stable_sets, 0.3, delay=0.3)],
        ),
        "changes": Entrants([losses, packed], refuters, [terms, room]),
        "distinct": Entrants(
            [Method("local search", close_channels), packed],
            [*refuters, Method("SAT on colours", colours, sat, delay=0.3)],
            [Method("stable-set prices", stable_sets), room],
        ),
    }[instance.objective]
