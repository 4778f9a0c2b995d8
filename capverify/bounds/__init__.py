"""Lower bounds, one module per family."""
