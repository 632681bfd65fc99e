"""Tables in files: reading them as offices save them, and writing them for offices to open."""
