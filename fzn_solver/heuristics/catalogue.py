"""Builds the heuristics of `--heuristic` and `--pool` by name."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from fzn_solver.engine.brancher import Brancher, Observer
from fzn_solver.heuristics import by_history, by_weight, orders
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.by_degree import DomainOverWeight
from fzn_solver.heuristics.candidates import Candidates
from fzn_solver.heuristics.choice import Incumbent
from fzn_solver.heuristics.combinators import FirstOf, InOrder
from fzn_solver.heuristics.last_conflict import LastConflict
from fzn_solver.heuristics.liveness import Liveness
from fzn_solver.heuristics.merit import MeritBrancher
from fzn_solver.heuristics.vsids import Vsids
from fzn_solver.options.methods import MODEL_ARM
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
        self, annotated: AnnotatedSearch, candidates: Candidates, chs: Chs, last_conflict: int
    ) -> None:
        self.annotated = annotated
        self.search = annotated.network.search
        self.candidates = candidates
        self.chs = chs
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
        if self.last_conflict:
            brancher = LastConflict(self.candidates, brancher, self.last_conflict)
            own_observers.append(brancher)
        return Arm(name, brancher, own_observers)

    def scorer(self, name: str) -> MeritBrancher:
        candidates = self.candidates
        if name in UNWEIGHTED or name in BY_NODES:
            return (UNWEIGHTED | BY_NODES)[name](candidates)
        if name == "dom_ddeg":
            return by_weight.Degree(candidates, self.liveness)
        if name == "cacd":
            return by_weight.CurrentArityAndDomain(candidates, self.liveness)
        if name == "chs":
            return by_weight.ConflictHistory(candidates, self.liveness, self.chs)
        return by_weight.WeightedDegree(candidates, self.liveness, name == "dom_wdeg")

    def vsids(self) -> Brancher:
        """Literals of recent conflicts first; without any, variables of recent failures."""
        _, views, value_choices, seed, incumbent = self.candidates
        failures = self.annotated.failure_counts
        by_failures: Brancher = DomainOverWeight(views, value_choices, seed, failures, incumbent)
        if not self.annotated.network.builder.learning:
            return by_failures
        vsids = Vsids(incumbent or Incumbent())
        self.search.observe(vsids)
        return FirstOf([vsids, by_failures])
