"""Reads a model's search annotations into branchers."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

from fzn_solver.engine.brancher import Brancher
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Annotation, Operand
from fzn_solver.heuristics import by_domain
from fzn_solver.heuristics.by_degree import DomainOverWeight, FailureCounts, Occurrence
from fzn_solver.heuristics.candidates import View, distinct_candidates
from fzn_solver.heuristics.choice import VALUE_CHOICES, Incumbent, VariableBrancher
from fzn_solver.heuristics.combinators import Switch, WarmStart
from fzn_solver.heuristics.completion import search_candidates
from fzn_solver.methods import (
    DEEP_ANNOTATION,
    METHOD_ANNOTATIONS,
    Method,
    deep_of_annotation,
    method_of_annotation,
)
from fzn_solver.network.network import Network

BY_DOMAIN: dict[str, type[VariableBrancher]] = {
    "input_order": by_domain.InputOrder,
    "first_fail": by_domain.FirstFail,
    "anti_first_fail": by_domain.AntiFirstFail,
    "smallest": by_domain.Smallest,
    "largest": by_domain.Largest,
    "max_regret": by_domain.MaxRegret,
    "random_order": by_domain.RandomOrder,
}
ARITIES: dict[str, tuple[int, ...]] = {
    "int_search": (3, 4),
    "bool_search": (3, 4),
    "warm_start": (2,),
    DEEP_ANNOTATION: (1, 2, 3),
    **{name: (1 + count,) for name, count in METHOD_ANNOTATIONS.items()},
}
LISTS = ("seq_search", "warm_start_array")
RESTARTS = tuple(f"restart_{kind}" for kind in ("none", "constant", "linear", "luby", "geometric"))


def flatten(annotations: Iterable[object]) -> list[Annotation]:
    """The annotations in the order in which they apply, with their lists opened."""
    flat = []
    for annotation in annotations:
        if not isinstance(annotation, Annotation):
            raise InputError(f"expected a search annotation, found {annotation!r}")
        if annotation.name in LISTS:
            if len(annotation.args) != 1 or not isinstance(annotation.args[0], list):
                raise InputError(f"{annotation.name} takes one array of annotations")
            flat += flatten(annotation.args[0])
        else:
            flat.append(annotation)
    return flat


def operands_of(annotation: Annotation, place: int) -> list[Operand]:
    array = annotation.args[place]
    if not isinstance(array, list) or not all(isinstance(x, Variable | int) for x in array):
        raise InputError(f"argument {place + 1} of {annotation.name} must be an array of variables")
    return array


def is_relaxation(annotation: Annotation) -> bool:
    """Other forms, such as Gecode's with a first solution, are ignored."""
    match annotation.args:
        case (list(array), int(percent)):
            return 0 <= percent <= 100 and all(isinstance(x, Variable | int) for x in array)
    return False


def name_of(choice: Any) -> str:  # noqa: ANN401 (any FlatZinc expression)
    return choice.name if isinstance(choice, Annotation) else repr(choice)


class AdaptivePhase(NamedTuple):
    """An annotation that leaves the choice of a brancher to each run."""

    method: Method
    views: list[View]


class Relaxation(NamedTuple):
    """`relax_and_reconstruct`: each variable keeps its best value with this chance."""

    views: list[View]
    percent: int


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

    def __init__(self, network: Network, seed: int, warn: Callable[[str], None]) -> None:
        self.network = network
        self.seed = seed
        self.warn = warn
        #: Each variable to search on, with its value choice.
        self.choices: list[tuple[View, str | None]] = []
        self.deep_phases: list[DeepPhase] = []
        self.relaxation: Relaxation | None = None
        # The order of the top level is not the model's, but hints are useless unless first.
        hints_first = sorted(network.model.search, key=lambda a: "warm_start" not in a.name)
        searches = []
        for annotation in flatten(hints_first):
            if annotation.name in ARITIES:
                if len(annotation.args) not in ARITIES[annotation.name]:
                    raise InputError(f"{annotation.name} has the wrong number of arguments")
                views = [network.builder.view(x) for x in operands_of(annotation, 0)]
                searches.append((annotation, views))
            elif annotation.name == "relax_and_reconstruct" and is_relaxation(annotation):
                views = [network.builder.view(x) for x in operands_of(annotation, 0)]
                self.relaxation = Relaxation(views, annotation.args[1])
            elif annotation.name not in RESTARTS:
                warn(f"ignoring the search annotation {annotation.name}")
        # Only now do all the variables exist that a brancher may keep figures for.
        self.phases = [self.phase(annotation, views) for annotation, views in searches]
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
        if self.network.goal is None:
            return None
        incumbent = Incumbent()
        self.network.search.observe(incumbent)
        return incumbent

    @cached_property
    def failure_counts(self) -> FailureCounts:
        counts = FailureCounts(self.network.search.store)
        self.network.search.observe(counts)
        return counts

    def phase(self, annotation: Annotation, views: list[View]) -> Brancher | AdaptivePhase:
        if annotation.name in METHOD_ANNOTATIONS:
            self.choices += [(view, None) for view in views]
            return AdaptivePhase(method_of_annotation(annotation.name, annotation.args[1:]), views)
        if annotation.name == DEEP_ANNOTATION:
            return self.deep_search(views, *deep_of_annotation(annotation.args[1:]))
        if annotation.name == "warm_start":
            brancher = self.warm_start(views, operands_of(annotation, 1))
        else:
            value_choice = name_of(annotation.args[2])
            if value_choice not in VALUE_CHOICES:
                self.warn(f"unknown value choice {value_choice}: using indomain_min")
                value_choice = "indomain_min"
            self.choices += [(view, value_choice) for view in views]
            brancher = self.array_search(views, name_of(annotation.args[1]), value_choice)
        if brancher.events:
            self.network.search.observe(brancher)
        return brancher

    def deep_search(self, views: list[View], base: str, depth: int | None) -> Brancher:
        value_choice = "indomain_max" if self.network.model.goal == "maximize" else "indomain_min"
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
        if variable_choice == "impact":
            from fzn_solver.heuristics.by_history import Impact

            choices = [(view, value_choice) for view in views]
            return Impact(distinct_candidates(self.network.search.store, choices, self.seed, None))
        if variable_choice not in BY_DOMAIN:
            self.warn(f"unknown variable choice {variable_choice}: using input_order")
        return BY_DOMAIN.get(variable_choice, by_domain.InputOrder)(*common)
