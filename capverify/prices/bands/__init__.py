"""Prices that see allowed channels and presets (Lemmas 10 to 12 and 15 of the certificates)."""
