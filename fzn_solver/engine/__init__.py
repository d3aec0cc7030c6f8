"""Domains, clauses, propagation, conflict analysis and the run."""
