"""A MiniZinc backend with a compiled, clause-learning engine."""

__version__ = "0.1.0"
