"""Turning any scale into weights, by a curve through states whose weights are known."""
