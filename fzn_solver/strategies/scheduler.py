"""One learner shares the work between the complete search and the arms beside it."""

from collections.abc import Callable
from math import inf

from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice
from fzn_solver.strategies.complete_search import CompleteSearch
from fzn_solver.strategies.learner import GainScale, Learner
from fzn_solver.strategies.restarts import cutoffs
from fzn_solver.strategies.strategy import Report, Run, Runs, Statistics, Strategy

#: The share that the complete search keeps, so that a proof always comes.
COMPLETE_FLOOR = 0.15
#: The reward for closing all of the gap from the bound's side.
BOUND_REWARD = 10
#: The work units, for each unit of its weight, in which an arm should show that it is of use.
TRIAL = 0.3


class Scheduler(Strategy):
    learner_type = Learner

    def __init__(
        self, setup: Setup, complete: CompleteSearch, make: Callable[[ArmPlan], Arm]
    ) -> None:
        self.setup = setup
        self.accounts = setup.accounts
        self.complete = complete
        self.make = make
        self.plans = [arm for arm in setup.plan.arms if not arm.is_complete]
        #: Each is made when it could first have work, so that an easy model pays for none.
        self.arms: dict[int, Arm] = {}
        self.cutoffs = [cutoffs(plan.restarts) for plan in self.plans]
        self.learner = self.new_learner()
        self.later = setup.plan.later
        self.scale = GainScale()
        self.runs = self.share_out()

    def new_learner(self) -> Learner:
        floors = [plan.floor for plan in self.plans]
        return self.learner_type(
            [*(plan.weight for plan in self.plans), 1],
            self.setup.plan.bandits.are_uniform,
            [*floors, min(COMPLETE_FLOOR, 1 - sum(floors))],
            [*(plan.ceiling for plan in self.plans), 1],
            [*(TRIAL * plan.weight for plan in self.plans), inf],
        )

    def share_anew(self, arms: tuple[ArmPlan, ...]) -> None:
        self.plans = [arm for arm in arms if not arm.is_complete]
        self.learner, self.later = self.new_learner(), None
        self.complete.weigh_anew([arm.weight for arm in arms if arm.is_complete])

    def next_run(self, last: Report | None) -> Run:
        return next(self.runs) if last is None else self.runs.send(last)

    def share_out(self) -> Runs:
        accounts, complete = self.setup.accounts, len(self.plans)
        openings = None
        if self.setup.plan.start.openings:
            from fzn_solver.strategies.openings import Openings

            openings = Openings(self.setup)
            yield from openings.begin()
        while True:
            if openings is not None and openings.is_due():
                yield from openings.go_on()
            if self.later is not None and accounts.search.work_units >= self.later[0]:
                self.share_anew(self.later[1])
            chosen, before = self.learner.choose([*self.ready(), complete]), self.bounds()
            if chosen == complete:
                outcome = yield from self.complete.work()
            else:
                given = Slice(next(self.cutoffs[chosen]), self.complete.rest)
                name = self.plans[chosen].name
                outcome = yield from accounts.follow(name, self.arms[chosen].work(given))
            bound = 0.0
            if before is not None and (after := self.bounds()) is not None:
                bound = BOUND_REWARD * (before[1] - after[1]) / (before[1] - before[0] + 1)
            if chosen != complete and (proof := outcome.progress + bound) > 0:
                accounts.proofs[name] = accounts.proofs.get(name, 0) + proof
            reward = self.scale.reward(outcome.gain) + outcome.progress + bound
            self.learner.update(chosen, outcome.work, reward)

    def ready(self) -> list[int]:
        setup, ready = self.setup, []
        work = setup.network.search.work_units
        is_time = work >= setup.plan.engine.limits.lone_work
        for place, plan in enumerate(self.plans):
            if not self.learner.is_wanted(place):
                continue
            if place not in self.arms:
                if not (is_time or plan.floor) or (plan.needs_solution and not setup.has_solution):
                    continue
                if work < plan.wait:
                    continue
                self.arms[place] = self.make(plan)
            if self.arms[place].is_ready():
                ready.append(place)
        return ready

    def bounds(self) -> tuple[int, int] | None:
        """Those of the objective's handle, once there is a solution."""
        network = self.setup.network
        if network.objective is None or not self.setup.has_solution:
            return None
        return network.builder.lb(network.objective), network.builder.ub(network.objective)

    def statistics(self) -> Statistics:
        statistics, start = self.complete.statistics(), self.setup.plan.start
        if start.examples is not None:
            statistics |= {"continuousExamples": start.examples, "continuousPlan": start.changes}
        return statistics | self.setup.accounts.statistics()
