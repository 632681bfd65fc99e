"""Orders, from the suggestion to the shelf."""
