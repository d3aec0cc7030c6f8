"""From runs to verdicts, points and their uncertainty."""
