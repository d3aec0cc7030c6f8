"""Posts the counting constraints."""
