"""Vocabularies of orders and money."""

from schema.terms import N_, Term


class OrderState(Term):
    SUGGESTED = "suggested", N_("Suggested")
    REJECTED = "rejected", N_("Rejected")
    APPROVED = "approved", N_("Approved")
    ORDERED = "ordered", N_("On order")
    PARTIAL = "partial", N_("Partly received")
    RECEIVED = "received", N_("Received")
    VERIFIED = "verified", N_("Checked")
    IN_SERVICE = "in_service", N_("In service")
    CANCELLED = "cancelled", N_("Cancelled")


class InvoiceState(Term):
    REGISTERED = "registered", N_("Registered")
    PROCESSED = "processed", N_("Processed")
    PAYMENT_ORDERED = "payment_ordered", N_("Payment ordered")
    PAID = "paid", N_("Paid")
