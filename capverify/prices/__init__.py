"""Finding the price proofs that the checker accepts."""
