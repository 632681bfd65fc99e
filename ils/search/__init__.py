"""Finding, ranking and browsing titles."""
