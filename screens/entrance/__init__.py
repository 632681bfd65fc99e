"""Getting in: setting up a first library, and signing in."""
