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
