"""The compiled parts of deep heuristics (Doolgaard and Yorke-Smith, 2022)."""
