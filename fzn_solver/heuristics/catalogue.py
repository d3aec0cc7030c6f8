"""Builds the heuristics of `--heuristic` and `--pool` by name."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from fzn_solver.engine.brancher import Brancher, Observer
from fzn_solver.heuristics import by_history, by_weight, orders
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.by_degree import DomainOverWeight
from fzn_solver.heuristics.candidates import Candidates
from fzn_solver.heuristics.choice import Incumbent, VariableBrancher
from fzn_solver.heuristics.combinators import FirstOf, InOrder
from fzn_solver.heuristics.focus import Confined, Focus
from fzn_solver.heuristics.last_conflict import LastConflict
from fzn_solver.heuristics.liveness import Liveness
from fzn_solver.heuristics.merit import MeritBrancher
from fzn_solver.heuristics.pooled_activity import PooledActivity
from fzn_solver.heuristics.vsids import Vsids
from fzn_solver.options.methods import MODEL_ARM, SCORE_ARM
from fzn_solver.options.plan import Chs

#: These look at every node, which costs too much while another arm of a pool is searching.
BY_NODES: dict[str, Callable[[Candidates], MeritBrancher]] = {
    "activity": by_history.Activity,
    "chb": by_history.ConflictHistoryByVariable,
    "impact": by_history.Impact,
    "frba": by_history.FailureRate,
}
UNWEIGHTED: dict[str, Callable[[Candidates], MeritBrancher]] = {
    "lex": orders.Lexicographic,
    "dom": orders.SmallestDomain,
    "random": orders.RandomPermutation,
}


class Arm(NamedTuple):
    name: str
    brancher: Brancher
    #: To be heard only during this arm's runs.
    own_observers: list[Observer]


class Catalogue:
    """The heuristics over one list of candidates."""

    def __init__(
        self,
        annotated: AnnotatedSearch,
        candidates: Candidates,
        chs: Chs,
        last_conflict: int,
        focus: Focus | None = None,
        score_per_value: bool = False,
    ) -> None:
        """While a focus is active, each heuristic keeps to it."""
        self.focus = focus
        if focus is not None:
            focus.attach(candidates)
        self.annotated = annotated
        self.search = annotated.network.search
        self.candidates = candidates
        self.chs = chs
        self.score_per_value = score_per_value
        self.last_conflict = last_conflict
        #: Those of the arms made so far.
        self.scorers: dict[str, MeritBrancher] = {}

    @cached_property
    def liveness(self) -> Liveness:
        return Liveness(self.candidates)

    def arm(self, name: str, *, always_learns: bool, tolerance: float | None = None) -> Arm:
        own_observers: list[Observer] = []
        brancher: Brancher
        if name == MODEL_ARM:
            brancher = InOrder(self.annotated.branchers)
        elif name == "vsids":
            brancher = self.vsids()
        else:
            brancher = scorer = self.scorers[name] = self.scorer(name)
            if tolerance is not None:
                scorer.tolerance = tolerance
            if name in BY_NODES and not always_learns:
                own_observers.append(scorer)
            elif scorer.events:
                self.search.observe(scorer)
        if self.focus is not None:
            brancher = Confined(self.focus, self.scorers.get(name) or self.stand_in(name), brancher)
        if self.last_conflict:
            brancher = LastConflict(self.candidates, brancher, self.last_conflict)
            own_observers.append(brancher)
        return Arm(name, brancher, own_observers)

    def scorer(self, name: str) -> MeritBrancher:
        candidates = self.candidates
        if name in UNWEIGHTED or name in BY_NODES:
            return (UNWEIGHTED | BY_NODES)[name](candidates)
        if name == SCORE_ARM:
            return orders.GivenMerits(candidates, self.score_per_value)
        if name == "dom_ddeg":
            return by_weight.Degree(candidates, self.liveness)
        if name == "cacd":
            return by_weight.CurrentArityAndDomain(candidates, self.liveness)
        if name == "chs":
            return by_weight.ConflictHistory(candidates, self.liveness, self.chs)
        if name == "dom_wdeg_s":
            return by_weight.SmoothedWeightedDegree(candidates, self.liveness, self.chs)
        return by_weight.WeightedDegree(candidates, self.liveness, name == "dom_wdeg")

    def stand_in(self, name: str) -> VariableBrancher:
        """Within a focus, for an arm that gives the variables no scores."""
        if name == MODEL_ARM:
            return orders.Lexicographic(self.candidates)
        if not self.annotated.network.builder.learning:
            return self.by_failures()
        activity: VariableBrancher = PooledActivity(self.candidates)
        self.search.observe(activity)
        return activity

    def by_failures(self) -> VariableBrancher:
        _, views, value_choices, seed, incumbent = self.candidates
        failures = self.annotated.failure_counts
        return DomainOverWeight(views, value_choices, seed, failures, incumbent)

    def vsids(self) -> Brancher:
        """Literals of recent conflicts first; without any, variables of recent failures."""
        if not self.annotated.network.builder.learning:
            return self.by_failures()
        vsids = Vsids(self.candidates.incumbent or Incumbent())
        brancher = FirstOf([vsids, self.by_failures()])
        self.search.observe(vsids)
        return brancher
