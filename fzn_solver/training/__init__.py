"""What `fzn-solver learn` does: tries other heuristics on past instances, and fits a classifier."""
