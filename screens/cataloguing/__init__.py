"""Describing titles and copies."""
