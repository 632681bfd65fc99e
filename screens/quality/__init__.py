"""Duplicates, overlap and works."""
