"""Infinite lattices and their tilings, after van den Heuvel and McDiarmid (2001).

Vectors are coordinates in the lattice's basis, and distances are held as exact squares. As in
that paper, labels run from 1, so the number of channels is capverify's span + 1.
"""
