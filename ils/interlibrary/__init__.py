"""Borrowing from other libraries, and lending to them."""
