"""What surrounds every job: the home of a role, the palette, and the lock."""
