class Question:
    """Only compiled code uses it."""
