from fzn_solver.flatzinc.items import Constraint

class Form:
    origin: Constraint
    def __init__(self, origin: Constraint) -> None: ...
