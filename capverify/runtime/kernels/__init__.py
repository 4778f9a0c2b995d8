"""Compiling the `*_kernel.py` modules ahead of time, and loading the result."""
