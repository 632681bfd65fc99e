"""The work of the administrator."""
