"""Saved SQL reports, which can neither write nor read a secret."""
