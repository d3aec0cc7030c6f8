"""Probing at the root, in rounds that grow further apart."""

from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.strategy import Cutoff, Run

#: In units of work.
SLICE = 0.002
#: It starts once the solve has done this many times the work of posting.
PAYBACK = 3
#: After a round it rests until the solve's work has grown by a factor: more after a vain one.
REST, LONG_REST = 1.5, 4


class Probing(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.search = setup.network.search
        self.is_built = False
        self.rests_until = 0.0
        self.findings_before = 0

    def is_ready(self) -> bool:
        is_due = self.setup.has_done(PAYBACK) and self.search.work_units >= self.rests_until
        return is_due and self.setup.network.model.keeps is not None

    def work(self, given: Slice) -> Work:
        if not self.is_built:
            # Imported here so that a solve which ends early does without it.
            from fzn_solver.strategies.arms.prober import Prober

            self.prober = Prober(self.search, self.setup.network.builder.handle_count())
            self.is_built = True
        if self.prober.probe(SLICE):
            was_vain = self.prober.findings == self.findings_before
            self.findings_before = self.prober.findings
            self.rests_until = self.search.work_units * (LONG_REST if was_vain else REST)
        # It takes a run to end the solve, if the root has failed or a limit is reached.
        yield Run(given.rest, ("probing",), Cutoff(0, "nodes"), ends_at_solution=True)
        return 0
