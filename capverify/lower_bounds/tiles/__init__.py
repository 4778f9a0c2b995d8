"""Tile covers of nested cliques: Janssen, Wentzell and Fitzpatrick (2003)."""
