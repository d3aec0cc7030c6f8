"""Finds the symmetries of a presolved model."""
