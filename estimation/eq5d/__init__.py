"""EQ-5D-5L: profiles, their utilities, and the mapping to weights."""
