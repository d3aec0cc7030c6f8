"""Bounds for the variables that a model leaves unbounded."""
