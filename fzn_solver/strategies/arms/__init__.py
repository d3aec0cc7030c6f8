"""What every arm shares, and the arms that are complete searches."""
