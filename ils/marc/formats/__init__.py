"""The file formats, a module each. Every reader turns a `Source` into drafts, which `canonical` finishes."""
