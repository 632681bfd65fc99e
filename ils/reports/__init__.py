"""Statistics: the ready reports, and the administrator's own in SQL."""
