"""The catalogue as readers use it."""
