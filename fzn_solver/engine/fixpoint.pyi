class Fixpoint:
    propagations: int
