"""SAT, SMT and integer-programming models."""
