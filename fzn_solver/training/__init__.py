"""What `fzn-solver learn` does: trials of plans, and the paper's trials and classifier."""
