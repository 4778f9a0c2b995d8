"""Benchmark networks: transmitters drawn from a density of towns, and hexagonal grids."""
