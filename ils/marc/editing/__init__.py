"""Changing a record in place: only what was asked for is touched, and the rest stays byte for byte."""
