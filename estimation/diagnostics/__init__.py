"""Checks on whether the answers behave as the methods assume."""
