"""Proving a claim for all values of its variables."""
