"""The methods that search for plans, and their compiled loops."""
