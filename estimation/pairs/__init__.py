"""From paired comparisons to scores: the first stage of every method that uses pairs."""
