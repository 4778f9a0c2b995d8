"""Each kind of proof in words, with its sums written out."""
