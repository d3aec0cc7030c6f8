"""A user's own variable score or neighbourhood, in plain Python over arrays of features."""
