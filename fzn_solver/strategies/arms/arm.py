"""An arm is anything that can use a slice of work."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.candidates import Candidates
from fzn_solver.heuristics.choice import Incumbent
from fzn_solver.heuristics.combinators import InOrder, ObjectiveStep
from fzn_solver.heuristics.completion import (
    by_failures,
    completion,
    search_candidates,
    wide_domain_guards,
)
from fzn_solver.heuristics.glue import GlueRestart
from fzn_solver.heuristics.vsids import Vsids
from fzn_solver.options.plan import ArmPlan, EngineOptions, Plan
from fzn_solver.posting.network import Network
from fzn_solver.strategies.accounts import Accounts
from fzn_solver.strategies.strategy import Cutoff, Work

__all__ = ["Arm", "Setup", "Slice", "Work"]

#: Work units to post one variable, clause or propagator.
POSTING_STEP = 1.5e-6


class Slice(NamedTuple):
    #: The next of the arm's restarts. None lets it finish the search.
    cutoff: Cutoff | None
    #: Decides whatever the arm leaves open.
    rest: Brancher


class Setup:
    """What the arms on one engine share. Each part is made when it is first asked for."""

    def __init__(self, annotated: AnnotatedSearch, plan: Plan) -> None:
        self.annotated = annotated
        self.network = annotated.network
        self.plan = plan

    @property
    def has_solution(self) -> bool:
        return self.annotated.incumbent is not None and self.annotated.incumbent.exists

    def on_new_engine(self, options: EngineOptions) -> "Setup":
        """Post the model again. The annotations' warnings have been given once already."""
        network = Network(self.network.model, options, self.network.stop)
        plan = self.plan
        return Setup(AnnotatedSearch(network, plan.annotations, plan.seed, lambda _: None), plan)

    def candidates(self, seed: int) -> Candidates:
        """The variables of the search, with the best solution to take values from."""
        annotated = self.annotated
        return search_candidates(self.network, annotated.choices, seed, annotated.incumbent)

    @cached_property
    def guide(self) -> Incumbent:
        """The solution whose values are tried first. It stays empty without `guidance`."""
        is_guided = "guidance" in self.plan.switches
        return (self.annotated.incumbent if is_guided else None) or Incumbent()

    @cached_property
    def posting_work(self) -> float:
        """An estimate, in work units."""
        search = self.network.search
        variables = self.network.builder.handle_count() // 2
        return POSTING_STEP * (variables + search.clauses.count + search.store.propagator_count)

    def has_done(self, postings: float) -> bool:
        """Whether the search has taken so many times the work of posting the model."""
        wanted = postings * self.plan.engine.limits.payback * self.posting_work
        return self.network.search.work_units >= wanted

    @cached_property
    def accounts(self) -> Accounts:
        return Accounts(self.network.search)

    @cached_property
    def activity(self) -> list[Brancher]:
        """Conflict activity, and what follows it to leave no variable open."""
        failures = self.annotated.failure_counts
        views = [view for view, _ in self.annotated.choices]
        rest = completion(self.network, failures, self.guide)
        last: Brancher = InOrder([*by_failures(views, failures, self.guide), rest])
        branchers = wide_domain_guards(self.network)
        if self.network.builder.learning:
            branchers.append(vsids := Vsids(self.guide))
            self.network.search.observe(vsids)
        return [*branchers, last]

    @cached_property
    def glue(self) -> GlueRestart:
        glue = GlueRestart(self.network.search)
        self.network.search.observe(glue)
        return glue

    def objective_step(self) -> ObjectiveStep | None:
        if self.network.objective is None or "steps" not in self.plan.switches:
            return None
        return ObjectiveStep(self.network.objective)


class Arm(ABC):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        self.setup = setup
        self.plan = plan

    def is_ready(self) -> bool:
        """An arm that is not ready gets no work."""
        return True

    @abstractmethod
    def work(self, given: Slice) -> Work:
        """Take a slice of work, and report any progress that its runs do not show."""
