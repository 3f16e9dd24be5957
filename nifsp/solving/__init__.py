"""`solve` and `bound`: from the caller's arguments to the searches that carry them out."""
