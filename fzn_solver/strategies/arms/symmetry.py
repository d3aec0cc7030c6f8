"""Searches only among the solutions that symmetry breaking keeps.

The orderings hold under a literal that this arm assumes. So neighbourhoods and local search keep
every solution, and once the literal is refuted, no solution is left.
"""

from fzn_solver.errors import Stopped
from fzn_solver.heuristics.combinators import FirstOf, WarmStart
from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.strategy import Run

#: It looks for symmetries once the solve has done this many times the work of posting.
PAYBACK = 4
#: It is for the proof, so after a solution it rests until the solve's work has grown by this share.
STALL = 0.4
#: Each about halves the search, so fewer cannot repay the arm's share of the work.
FEWEST_ORDERINGS = 3
#: In units of work.
STEP_COST, ROW_COST, GLOBAL_COST, LITERAL_COST = 4e-9, 4e-7, 3e-6, 4e-6


class Symmetry(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.network = setup.network
        self.has_looked = False
        self.solutions, self.rests_until = 0, 0.0
        self.guard: int | None = None

    def is_ready(self) -> bool:
        if self.network.model.keeps != "optimum" or (self.has_looked and self.guard is None):
            return False
        search, limits = self.network.search, self.setup.plan.engine.limits
        if search.solutions != self.solutions:
            self.solutions = search.solutions
            self.rests_until = search.work_units * (1 + STALL * limits.payback)
        return search.work_units >= self.rests_until and self.setup.has_done(PAYBACK)

    def work(self, given: Slice) -> Work:
        builder, brancher = self.network.builder, given.rest
        if not self.has_looked:
            try:
                self.post_orderings()
            except Stopped:
                # It takes a run to end the solve.
                self.guard = None
            else:
                if self.guard is None:
                    return 0
        if self.guard is not None:
            brancher = FirstOf([WarmStart([(self.guard, 1)]), given.rest])
            if not builder.ub(self.guard):
                builder.fail()
        yield Run(brancher, ("symmetry",), given.cutoff, ends_at_solution=True)
        return 0

    def post_orderings(self) -> None:
        # Imported here so that a solve which ends early does without them.
        from fzn_solver.model.symmetry.detection import find_orderings

        self.has_looked = True
        builder, search = self.network.builder, self.network.search
        rows = self.network.model.constraints
        orderings, steps = find_orderings(self.network.model, builder.checkpoint)
        search.spend(steps * STEP_COST + len(rows) * ROW_COST + len(rows.globals) * GLOBAL_COST)
        fewest = FEWEST_ORDERINGS * self.setup.plan.engine.limits.payback
        if len(orderings) < max(fewest, 1) or builder.store.failed:
            return
        from fzn_solver.posting.orderings import GuardedOrderings

        handles, guarded = builder.handle_count(), GuardedOrderings(self.network)
        for ordering in orderings:
            builder.checkpoint()
            guarded.post(ordering)
        search.spend((builder.handle_count() - handles) / 2 * LITERAL_COST)
        self.guard = guarded.guard
