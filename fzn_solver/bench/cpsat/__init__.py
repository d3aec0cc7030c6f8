"""A FlatZinc front end for the CP-SAT of the `ortools` package, which has none of its own.

It runs as a program, perhaps under another Python, and imports nothing else of `fzn_solver`:
`ortools` and `highspy` each bring a HiGHS library, and one process cannot hold both.
"""
