"""`solve` and `certify`: a race between methods, whose findings the checker judges."""
