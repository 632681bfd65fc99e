"""The loan desk, readers, holds and what readers owe."""
