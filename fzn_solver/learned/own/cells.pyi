from fzn_solver.learned.deep.table import Table

def cells_of(table: Table) -> bytes:
    """Single-precision numbers, row by row."""
