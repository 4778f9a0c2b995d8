"""How large a lattice problem may be. docs/lattices.md lists these."""

MAX_NUMBER = 10**18
"""On the numerator and denominator of any number that is read."""
MAX_OFFSETS = 64
MAX_DISTANCES = 100
MAX_POINTS = 500_000
"""On the lattice points that one list of distances reaches, summed over the list."""
MAX_RHOMBIC = 10**11
"""On the square that is rounded up to a rhombic integer."""
MAX_TILE = 100_000
"""On the sites in one period of a tiling."""
MAX_SEARCHED_TILE = 2_000
MAX_REPEATING_TILE = 200
"""On the sites in a period that is searched for a tiling that is not strict."""
MAX_SAT_LITERALS = 3_000_000
MAX_PATCH = 500
MAX_HULL = 5_000
"""On the co-channel points that are measured against the convex hull of the steps."""
