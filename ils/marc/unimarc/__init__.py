"""The meaning of UNIMARC fields. `ils.marc.marc21` has the same modules."""
