"""A user's own load: ``reader`` for a file, then ``prepare``, then a forecast or a comparison."""
