"""Z3, SCIP, CaDiCaL and brute force, and `export` of their models."""
