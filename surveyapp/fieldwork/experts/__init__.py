"""Expert panels: a meeting led by a moderator, then written rounds. A sample is one panel."""
