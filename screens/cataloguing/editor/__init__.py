"""The record editor: a guided form and the MARC fields, two views of one record."""
