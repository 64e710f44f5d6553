"""Population health equivalence: from choices between programmes to states' logit weights."""
