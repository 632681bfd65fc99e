"""Subscriptions, the check-in of their issues, and the union list."""
