"""Backups and the nightly work."""
