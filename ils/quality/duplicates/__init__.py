"""Finding and reviewing records that describe the same edition."""
