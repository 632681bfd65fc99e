"""The print queue, the outbox and the wording of letters."""
