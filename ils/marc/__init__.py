"""MARC formats, character sets and the two flavours. Nothing here knows a database."""
