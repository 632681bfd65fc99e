"""Cooperation with other installations."""
