"""How large an instance may be. docs/limits.md lists these beside the other limits."""

MAX_CELLS = 200_000
MAX_PAIRS = 2_000_000
MAX_TOTAL_DEMAND = 5_000_000
MAX_SEPARATION = 10**9
MAX_CHANNEL = 10**18
"""On the absolute value of a channel number in a plan."""
MAX_LISTED_CHANNEL = 10**12
"""On an allowed or preset channel."""
MAX_ALLOWED = 2_000_000
"""On the allowed channels, summed over the distinct lists."""
MAX_NAME = 200
MAX_DECIMALS = 12
MAX_PRIORITY = 10**9
MAX_TRANSMITTERS = 1_000
"""In one intermodulation group."""
MAX_GROUPS = 10_000
MAX_PRODUCT_PAIRS = 4_000_000
"""On the squared sizes of all intermodulation groups."""
