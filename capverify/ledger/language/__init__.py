"""The formulas of a claim file."""
