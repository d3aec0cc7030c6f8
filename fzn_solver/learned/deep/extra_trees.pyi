from fzn_solver.learned.deep.table import Table

class ExtraTrees:
    #: In work units.
    fit_work: float
    def __init__(self, examples: Table, trees: int, seed: int) -> None: ...
    def importances(self) -> list[float]:
        """By feature, its share of the error that the splits took away."""

    def predict(self, table: Table) -> float:
        """Replaces its labels by predictions, and returns the work units."""
