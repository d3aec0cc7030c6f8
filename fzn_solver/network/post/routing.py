"""Posts the routing constraints."""
