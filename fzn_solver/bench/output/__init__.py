"""The terminal summary, the CSV file, the plots and the report."""
