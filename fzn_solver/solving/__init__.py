"""Carries out a plan: from a file to solutions, on one engine or several."""
