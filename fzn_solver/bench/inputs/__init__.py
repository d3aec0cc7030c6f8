"""What to run: problems, and solvers with their flags."""
