"""The parts of `crosscheck`: random families, the methods, judging and shrinking."""
