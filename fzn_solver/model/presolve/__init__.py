"""Simplifies the normal forms before the engine sees them."""
