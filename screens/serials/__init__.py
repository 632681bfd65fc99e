"""Check-in, subscriptions and the union list."""
