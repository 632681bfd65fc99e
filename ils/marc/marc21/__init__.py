"""The meaning of MARC 21 fields. `ils.marc.unimarc` has the same modules."""
