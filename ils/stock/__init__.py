"""The collections: shelf lists, stocktaking, binding and withdrawal."""
