"""Prices on stable sets: the cells that share a channel earn at most so much."""
