"""Posts the extensional constraints."""
