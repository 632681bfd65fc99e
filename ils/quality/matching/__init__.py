"""The one matcher behind duplicates, overlap and works. It knows no database."""
