"""The tables and their migrations. No behaviour lives here."""
