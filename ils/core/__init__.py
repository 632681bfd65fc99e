"""What every part stands on: the open library, transactions, errors, clock, money and settings."""
