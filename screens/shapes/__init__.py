"""The few shapes that most screens take. A shape owns workers, errors, confirmation and focus."""
