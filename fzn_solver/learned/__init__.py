"""The searches that a fitted model steers."""
