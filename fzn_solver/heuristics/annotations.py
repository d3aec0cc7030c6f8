"""Turns a model's search annotations into branchers."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from fzn_solver.engine.brancher import Brancher
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Operand
from fzn_solver.heuristics import by_domain
from fzn_solver.heuristics.by_degree import (
    ByFailureCount,
    DomainOverWeight,
    FailureCounts,
    Occurrence,
)
from fzn_solver.heuristics.candidates import Candidates, View, distinct_candidates
from fzn_solver.heuristics.choice import VALUE_CHOICES, Incumbent, VariableBrancher
from fzn_solver.heuristics.combinators import InOrder, Switch, WarmStart
from fzn_solver.heuristics.completion import search_candidates
from fzn_solver.options.annotations import (
    AdaptiveSearch,
    ArraySearch,
    DeepSearch,
    DefaultSearch,
    Hint,
    Phase,
    PrioritySearch,
    SearchAnnotations,
)
from fzn_solver.options.methods import Method
from fzn_solver.posting.network import Network

BY_DOMAIN: dict[str, type[VariableBrancher]] = {
    "input_order": by_domain.InputOrder,
    "first_fail": by_domain.FirstFail,
    "anti_first_fail": by_domain.AntiFirstFail,
    "smallest": by_domain.Smallest,
    "largest": by_domain.Largest,
    "smallest_largest": by_domain.SmallestLargest,
    "largest_smallest": by_domain.LargestSmallest,
    "max_regret": by_domain.MaxRegret,
    "random_order": by_domain.RandomOrder,
}
BY_COUNT = (
    *("afc_min", "afc_max", "afc_size_min"),
    *("action_min", "action_max", "action_size_min", "action_size_max"),
)


class AdaptivePhase(NamedTuple):
    """An annotation that leaves the choice of a brancher to each run."""

    method: Method
    views: list[View]


class DeepPhase(NamedTuple):
    """Variables to learn an order for. Until a strategy does, the shallow heuristic decides."""

    base: str
    #: None leaves it to the settings.
    depth: int | None
    views: list[View]
    value_choice: str
    shallow: VariableBrancher
    switch: Switch


class AnnotatedSearch:
    """The branchers that the annotations ask for, and the variables that they mention."""

    def __init__(
        self,
        network: Network,
        annotations: SearchAnnotations,
        seed: int,
        warn: Callable[[str], None],
    ) -> None:
        self.network = network
        self.seed = seed
        self.warn = warn
        #: Each variable to search on, with its value choice.
        self.choices: list[tuple[View, str | None]] = []
        self.deep_phases: list[DeepPhase] = []
        view = network.builder.view
        searches = [(phase, [view(x) for x in phase.operands]) for phase in annotations.phases]
        operands, self.kept_percent = annotations.relaxation or ([], 0)
        #: The variables of `relax_and_reconstruct`.
        self.relaxed = [view(x) for x in operands]
        for operand in annotations.on_restart.operands if annotations.on_restart else ():
            view(operand)
        # Only now do all the variables exist that a brancher may keep figures for.
        self.phases = [self.phase(phase, views) for phase, views in searches]
        self.branchers = [phase for phase in self.phases if isinstance(phase, Brancher)]

    def deepen(self, base: str) -> None:
        """Replace the searches, but not the hints, by one deep search of all their variables."""
        self.deep_phases = []
        views = search_candidates(self.network, self.choices, 0, None).views
        self.branchers = [*self.hints, self.deep_search(views, base, None)]
        self.phases = [*self.branchers]

    @property
    def hints(self) -> list[Brancher]:
        """The warm starts, which hold even when the model's search is replaced."""
        return [part for part in self.branchers if type(part) is WarmStart]

    @cached_property
    def incumbent(self) -> Incumbent | None:
        """The best solution so far, when optimising."""
        if self.network.objective is None:
            return None
        incumbent = Incumbent()
        self.network.search.observe(incumbent)
        return incumbent

    @cached_property
    def failure_counts(self) -> FailureCounts:
        counts = FailureCounts(self.network.search.store)
        self.network.search.observe(counts)
        return counts

    def phase(self, phase: Phase, views: list[View]) -> Brancher | AdaptivePhase:
        if isinstance(phase, AdaptiveSearch):
            self.choices += [(view, None) for view in views]
            return AdaptivePhase(phase.method, views)
        if isinstance(phase, DeepSearch):
            return self.deep_search(views, phase.base, phase.depth)
        if isinstance(phase, PrioritySearch):
            return self.priority_search(phase, views[: len(phase.selectors)])
        if isinstance(phase, DefaultSearch):
            views = self.declared_views(phase.is_bool)
        if isinstance(phase, Hint):
            brancher = self.warm_start(views, phase.values)
        else:
            value_choice = phase.value_choice
            if value_choice not in VALUE_CHOICES:
                self.warn(f"unknown value choice {value_choice}: using indomain_min")
                value_choice = "indomain_min"
            self.choices += [(view, value_choice) for view in views]
            if isinstance(phase, ArraySearch) and phase.sets is not None:
                from fzn_solver.heuristics.by_set import SetBrancher

                choices = (value_choice, self.seed, phase.variable_choice)
                brancher = SetBrancher(views, *choices, *phase.sets)
            else:
                brancher = self.array_search(views, phase.variable_choice, value_choice)
        if brancher.events:
            self.network.search.observe(brancher)
        return brancher

    def priority_search(self, phase: PrioritySearch, selectors: list[View]) -> Brancher:
        from fzn_solver.heuristics.priority import Priority

        view = self.network.builder.view
        searches = [
            InOrder(self.phase(inner, [view(x) for x in inner.operands]) for inner in phases)
            for phases in phase.searches
        ]
        selector = self.array_search(selectors, phase.variable_choice, "indomain_min")
        if selector.events:
            self.network.search.observe(selector)
        priority: Brancher = Priority(selector, phase.variable_choice, searches)
        return priority

    def declared_views(self, is_bool: bool) -> list[View]:
        """The variables of one type that are printed, or that the modeller declared."""
        source, builder = self.network.model.source, self.network.builder
        printed = {x for x in source.output_operands() if isinstance(x, Variable)}
        return [
            builder.view(x)
            for x in source.variables
            if x.is_bool == is_bool and x is not source.objective
            if (x in printed or not x.is_introduced) and builder.is_posted(x)
        ]

    @property
    def deep_value_choice(self) -> str:
        return "indomain_max" if self.network.model.source.sense == "maximize" else "indomain_min"

    def deep_search(self, views: list[View], base: str, depth: int | None) -> Brancher:
        value_choice = self.deep_value_choice
        choices = [(view, value_choice) for view in views]
        self.choices += choices
        views = distinct_candidates(self.network.search.store, choices, 0, None).views
        shallow = self.array_search(views, base, value_choice)
        switch = Switch(shallow)
        self.deep_phases.append(DeepPhase(base, depth, views, value_choice, shallow, switch))
        return switch

    def warm_start(self, views: list[View], values: list[Operand]) -> Brancher:
        hints = []
        for (x, scale, offset), value in zip(views, values, strict=False):
            if isinstance(value, int) and (value - offset) % scale == 0:
                hints.append((x, (value - offset) // scale))
        return WarmStart([hint for hint in hints if self.network.builder.contains(*hint)])

    def array_search(
        self, views: list[View], variable_choice: str, value_choice: str
    ) -> VariableBrancher:
        self.seed = (self.seed + 0x632BE59BD9B4E019) % 2**64
        common = (views, value_choice, self.seed)
        if variable_choice == "dom_w_deg":
            return DomainOverWeight(*common, self.failure_counts)
        if variable_choice in ("occurrence", "most_constrained"):
            return Occurrence(*common, self.network.search.store, variable_choice != "occurrence")
        if variable_choice == "impact" or variable_choice in BY_COUNT:
            store = self.network.search.store
            candidates = Candidates(store, views, [value_choice] * len(views), self.seed, None)
            return self.by_history(candidates, variable_choice)
        if variable_choice not in BY_DOMAIN:
            self.warn(f"unknown variable choice {variable_choice}: using input_order")
        return BY_DOMAIN.get(variable_choice, by_domain.InputOrder)(*common)

    def by_history(self, candidates: Candidates, variable_choice: str) -> VariableBrancher:
        sign, is_per_value = -1 if variable_choice.endswith("min") else 1, "size" in variable_choice
        if variable_choice.startswith("afc"):
            return ByFailureCount(candidates, self.failure_counts, sign, is_per_value)
        from fzn_solver.heuristics.by_history import Activity, Impact
        from fzn_solver.heuristics.by_merit import ByMerit

        store, views, value_choices, seed, _ = candidates
        distinct = distinct_candidates(store, zip(views, value_choices, strict=True), seed, None)
        keeper = Impact(distinct) if variable_choice == "impact" else Activity(distinct)
        self.network.search.observe(keeper)
        return ByMerit(candidates, keeper, sign, is_per_value)
