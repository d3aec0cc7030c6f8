"""Local search on the presolved model. It only proposes: the engine verifies what it finds."""
