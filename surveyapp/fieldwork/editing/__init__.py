"""Changing a study without corrupting what has been collected."""
