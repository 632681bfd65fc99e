"""Programs for those who develop ils. They are not installed with it."""
