"""Posts the packing constraints."""
