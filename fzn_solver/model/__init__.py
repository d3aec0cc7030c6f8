"""The presolved model. It knows nothing of any engine, so one serves them all."""
