"""Requests between libraries."""
