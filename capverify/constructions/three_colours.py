"""3-colourable networks: Janssen and Narayanan (2001), Algorithms E and F."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from capverify.constructions.construction import Band, Guarantee, progression
from capverify.constructions.network import Network


@dataclass(frozen=True)
class Spectrum:
    """The channels of Algorithm F: three parts of 2·`size` slots, with gaps of c0 between them.

    Colour i (red, blue, green) has the even slots of part i as its first set, and the odd slots
    of the next part as its second. The paper's T is 6·`size`. Slots are max(c1, c0/2) apart, so
    they are counted in half channels and rounded down.
    """

    size: int
    c0: int
    c1: int

    def slots(self, part: int, first: int, count: int) -> list[int]:
        """Every other slot of a part, from slot `first` on."""
        step = max(2 * self.c1, self.c0)
        start = part % 3 * 2 * (self.size * step + self.c0)
        return progression(start + first * step, 2 * step, count, scale=2)

    def own(self, colour: int, count: int) -> list[int]:
        """A cell's first channels, as many as its two sets hold."""
        second = min(count, 2 * self.size) - self.size
        return self.slots(colour, 0, min(count, self.size)) + self.slots(colour + 1, 1, second)

    def borrowed(self, colour: int, count: int) -> list[int]:
        """The highest channels of the next colour's second set."""
        return self.slots(colour + 2, 2 * (self.size - count) + 1, count)


def band_e(colours: Sequence[int], weights: Sequence[int], c0: int, c1: int) -> Band:
    """Algorithm E. No channel is above max(c0, 3·c1)·(largest weight - 1) + 2·c1."""
    step = max(c0, 3 * c1)
    return [progression(colour * c1, step, w) for colour, w in zip(colours, weights, strict=True)]


def band_f(colours: Sequence[int], weights: Sequence[int], c0: int, c1: int) -> Band:
    """Algorithm F, with T the least multiple of 6 that is at least three times every weight."""
    spectrum = Spectrum((max(weights, default=0) + 1) // 2, c0, c1)
    return [sorted(spectrum.own(colour, w)) for colour, w in zip(colours, weights, strict=True)]


def guarantee_e(network: Network, source: str = "Algorithm E") -> Guarantee:
    c0, c1 = network.separations()
    network.colours()
    return network.guarantee(Fraction(max(c0, 3 * c1), c0), 2 * c1, source)


def guarantee_f(network: Network) -> Guarantee:
    c0, c1 = network.separations()
    network.colours()
    step = max(Fraction(c1), Fraction(c0, 2))
    return network.guarantee(3 * step / c0, 5 * step + 2 * c0, "Algorithm F")


def plan_e(network: Network) -> Band:
    return band_e(network.colours(), network.weights, *network.separations())


def plan_f(network: Network) -> Band:
    return band_f(network.colours(), network.weights, *network.separations())
