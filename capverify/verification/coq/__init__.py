"""The checker that is proved correct in Coq: building it, running it, and comparing verdicts."""
