"""Search on a tree decomposition of the constraint graph."""
