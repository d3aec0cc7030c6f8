"""Posting functions, by family of constraints."""
