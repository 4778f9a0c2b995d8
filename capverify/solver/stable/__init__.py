"""Stable-set prices as a method of `solve`, with plans from the same columns."""
