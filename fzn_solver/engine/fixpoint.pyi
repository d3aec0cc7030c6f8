class Fixpoint:
    propagations: int
    def count_calls(self) -> None:
        """From now on, count the calls of each propagator. None may be posted afterwards."""
