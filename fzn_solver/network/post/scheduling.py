"""Posts the scheduling constraints."""
