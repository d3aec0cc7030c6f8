from fzn_solver.flatzinc.json_scanner import Scanner

class Values:
    def __init__(self, scanner: Scanner, longest: int) -> None: ...
