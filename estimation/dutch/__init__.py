"""The Dutch expert-panel study (Stouthard et al. 1997)."""
