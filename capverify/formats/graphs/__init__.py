"""Graphs: DIMACS, graph6, sparse6 and NetworkX."""
