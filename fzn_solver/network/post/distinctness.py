"""Posts the distinctness constraints."""
