"""The character sets that MARC files come in, and how to tell which one a record uses."""
