"""What two collections have in common."""
