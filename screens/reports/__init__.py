"""Statistics, and the administrator's SQL reports."""
