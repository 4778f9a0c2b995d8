"""`lattice`: questions about infinite lattices, and their results."""
