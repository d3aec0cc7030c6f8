"""The arm that searches with the linear relaxation."""
