"""Publication patterns, and the issues that they predict. Nothing here knows the database."""
