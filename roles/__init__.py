"""Who may run what, and signing in."""
