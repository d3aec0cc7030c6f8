"""Comparisons of solvers on MiniZinc models: inputs, running, analysis and output."""
