"""Turns floats into scaled integers, and sets into Booleans."""
