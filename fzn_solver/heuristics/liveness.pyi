from fzn_solver.heuristics.candidates import Candidates

class Liveness:
    def __init__(self, candidates: Candidates) -> None: ...
