"""Merging records, and undoing a merge."""
