"""Posts the order constraints."""
