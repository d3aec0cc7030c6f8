"""From the presolved model to one engine."""
