"""Shelf lists, stocktaking, binding and withdrawal."""
