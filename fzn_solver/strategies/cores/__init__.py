"""Core-guided search."""
