"""FlatZinc text to a model, and solutions to text."""
