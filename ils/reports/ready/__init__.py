"""The ready reports, a module for each part of the library's work."""
