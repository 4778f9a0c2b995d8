"""The experiments that claims are tested on. Every module here is found by itself."""
