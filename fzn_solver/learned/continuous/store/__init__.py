"""The store of continuous search: one SQLite database of past solves and what was learnt."""
