"""Catalogue quality: duplicates, the overlap of two collections, and works."""
