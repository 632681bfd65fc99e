"""The author file."""
