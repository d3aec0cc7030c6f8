"""Why a MiniZinc model has no solution: `fzn-solver explain`."""
