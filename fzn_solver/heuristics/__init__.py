"""Branchers: which variable to decide next, and how."""
