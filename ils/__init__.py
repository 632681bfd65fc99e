"""An integrated library system for the terminal."""
