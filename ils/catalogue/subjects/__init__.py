"""Class numbers, their captions, and the dictionary of descriptors."""
