"""The arm of free search that solves components apart, and clusters one by one."""

from typing import TYPE_CHECKING

from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.strategy import Run

if TYPE_CHECKING:
    from fzn_solver.strategies.decomposition.driver import Driver
    from fzn_solver.strategies.decomposition.splitting import Split

#: It looks at the graph once the solve has done so many work units, and so many times the work of
#: posting the model.
FIRST_LOOK, PAYBACK = 0.1, 4
#: A look may take this share of the work so far. If that was too little, it tries again when the
#: work has grown by this factor.
LOOK_SHARE, LOOK_AGAIN = 0.03, 8
MOST_LOOK = 0.5
WIDEST_SEPARATOR, MOST_SEPARATOR_BITS = 15, 16
#: The reward for getting through all the clusters.
WHOLE_REWARD = 40
#: Its work since it last finished a subtree stays within this share of the solve's, times the
#: share of the vertices that are outside the largest cluster.
STALLED_SHARE = 0.3


class Clusters(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.search = setup.network.search
        self.driver: Driver | None = None
        self.stalled = 0.0
        self.next_look: float | None = FIRST_LOOK * setup.plan.engine.limits.payback

    def is_ready(self) -> bool:
        is_time = self.next_look is not None and self.search.work_units >= self.next_look
        if is_time and self.setup.has_done(PAYBACK):
            self.look()
        if self.driver is None:
            return False
        share = STALLED_SHARE * (1 - self.driver.largest / self.driver.size)
        return self.stalled <= share * self.search.work_units and self.driver.is_useful()

    def look(self) -> None:
        network, work = self.setup.network, max(self.search.work_units, FIRST_LOOK)
        self.next_look = None
        if network.objective is None and self.search.solutions:
            return
        if network.model.objective is not None and network.model.objective.costs is None:
            return  # conflict analysis keeps the parts of a maximum apart by itself
        # Imported here so that a solve which ends early does without it.
        from fzn_solver.strategies.decomposition.splitting import Separators, split

        allowed = min(LOOK_SHARE * work, MOST_LOOK)
        found = split(network, Separators(WIDEST_SEPARATOR, MOST_SEPARATOR_BITS), allowed)
        if found.clusters:
            self.set_up(found)
        elif not found.is_final and allowed < MOST_LOOK:
            self.next_look = LOOK_AGAIN * work

    def set_up(self, found: "Split") -> None:
        from fzn_solver.heuristics.by_degree import DomainOverWeight
        from fzn_solver.heuristics.focus import Confined, Focus
        from fzn_solver.heuristics.pooled_activity import PooledActivity
        from fzn_solver.strategies.decomposition.driver import Driver

        setup, focus = self.setup, Focus()
        candidates = setup.candidates(setup.plan.seed)._replace(incumbent=setup.guide)
        focus.attach(candidates)
        self.scorer: PooledActivity | DomainOverWeight
        if setup.network.builder.learning:
            self.scorer = PooledActivity(candidates)
        else:
            failures = setup.annotated.failure_counts
            self.scorer = DomainOverWeight(candidates.views, None, 0, failures, setup.guide)
        self.brancher = Confined(focus, self.scorer, self.scorer)
        # So it does not solve again what the other arms have solved, nor undo it.
        self.brancher.saves_phases = setup.network.objective is None
        self.driver = Driver(setup.annotated, found, focus)

    def work(self, given: Slice) -> Work:
        driver = self.driver
        assert driver is not None
        before, started = driver.tree_search.bounded, self.search.work_units
        self.search.observe(self.scorer)
        run = Run(self.brancher, (self.plan.name,), given.cutoff, is_counted=True)
        yield from driver.work(run, given.rest)
        self.search.ignore(self.scorer)
        finished = driver.tree_search.bounded - before
        self.stalled = 0 if finished else self.stalled + self.search.work_units - started
        return WHOLE_REWARD * finished / driver.cluster_count
