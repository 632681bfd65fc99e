"""Partners: their catalogues, corrections and messages."""
