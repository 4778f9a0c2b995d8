"""`bounds`: the papers' lower bounds, one module per family."""
