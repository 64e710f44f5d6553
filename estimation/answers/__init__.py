"""Typed answer tables, and reading them from users' files."""
