"""Deep heuristics (Doolgaard and Yorke-Smith, 2022): jobs that probe, fit and search."""
