"""Which windows are most likely to hold a plan."""

import numpy as np

from capverify.prices.bands.band import Band
from capverify.prices.bands.case import MAX_WIDTH
from capverify.prices.bands.program import Prices
from capverify.runtime.compiled import Ints

_BUSIEST = 100


def ranked(band: Band, starts: Ints, value: int, prices: Prices) -> Ints:
    """The starts, by how little their windows deny to the priced cells, and then to others."""
    if len(starts) < 2 or starts[-1] - starts[0] + value > 4 * MAX_WIDTH:
        return starts
    demands = band.instance.demands
    busiest = sorted(range(len(demands)), key=lambda v: -demands[v])[:_BUSIEST]
    total, worth = sum(demands), sum(price * demands[v] for v, price in prices.items())
    weights = {v: 0.01 * demands[v] / total for v in busiest}
    for v, price in prices.items():
        weights[v] = weights.get(v, 0) + float(price * demands[v] / worth)
    low = int(starts[0])
    usable = band.usable(list(weights), low, int(starts[-1]) + value)
    whole = np.ceil(np.array(list(weights.values())) * 1e6).astype(np.int64)
    offered = np.concatenate([[0], (whole @ usable).cumsum()])
    denied = offered[starts - low] - offered[starts - low + value + 1]
    return starts[np.argsort(denied, kind="stable")]
