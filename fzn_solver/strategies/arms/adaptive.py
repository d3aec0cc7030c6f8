"""The arm `adaptive`: within free search, the runs of a bandit, a perturbation or a score."""

from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.adaptive import Adaptive
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.strategy import Report


class AdaptiveArm(Arm):
    """Its policy has a say in the cutoffs, so it does not take the slice's."""

    def __init__(self, setup: Setup, plan: ArmPlan, adaptive: Adaptive) -> None:
        super().__init__(setup, plan)
        self.adaptive = adaptive
        self.last: Report | None = None

    def work(self, given: Slice) -> Work:
        run = self.adaptive.next_run(self.last)
        self.last = yield run._replace(ends_at_solution=self.setup.network.objective is not None)
        self.adaptive.pause()
        return 0
