"""Offering the screens to other machines, over SSH and in a browser."""
