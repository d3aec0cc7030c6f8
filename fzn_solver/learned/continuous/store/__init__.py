"""The store of continuous search: one SQLite database of instances, examples and a classifier."""
