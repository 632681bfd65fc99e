"""ISO 18626: a request that lives at both the borrower and the lender."""
