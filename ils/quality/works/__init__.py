"""Works: the editions, translations and carriers of one creation."""
