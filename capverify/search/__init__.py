"""Plan search and its compiled kernels."""
