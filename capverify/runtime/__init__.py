"""Processes, clusters, compiled loops and safe writing."""
