"""The methods that ask a SAT solver."""
