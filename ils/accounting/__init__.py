"""Suppliers, budgets, commitments, invoices and payments."""
