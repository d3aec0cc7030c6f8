"""Local search for schedules: the times are searched, and the rest of a solution is held."""
