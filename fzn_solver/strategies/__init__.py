"""Strategies: which run the engine makes next."""
