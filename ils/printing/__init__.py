"""Documents, the queue that keeps them, and their ways out: paper, files and e-mail."""
