"""The `fzn-solver` command."""
