"""Invoices, payments, budgets and suppliers."""
