"""A presolved model, posted on an engine of its own."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from fzn_solver.engine.search import Search
from fzn_solver.engine.stop import StopFlag
from fzn_solver.engine.store import Store
from fzn_solver.flatzinc.model import Model
from fzn_solver.flatzinc.origin import Origin
from fzn_solver.model.presolved import Keeps, PresolvedModel, build
from fzn_solver.options.plan import EngineOptions
from fzn_solver.posting import registry
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.readout import Readout
from fzn_solver.posting.rows import Poster

if TYPE_CHECKING:
    from fzn_solver.posting.unbounded import Unbounded


def presolved(
    source: Model,
    stop: StopFlag,
    simplifies: bool = True,
    keeps_every_variable: bool = False,
    known_solution: list[int] | None = None,
    keeps: Keeps = "order",
) -> PresolvedModel:
    """The model, with the globals that can be posted."""
    return build(
        source,
        registry.signatures_of,
        stop.check,
        simplifies=simplifies,
        keeps_every_variable=keeps_every_variable,
        known_solution=known_solution,
        keeps=keeps,
    )


class Network:
    def __init__(self, model: PresolvedModel, options: EngineOptions, stop: StopFlag) -> None:
        self.model = model
        self.stop = stop
        store = Store(options.nogoods == "conflict", stop, options.limits)
        self.search = Search(store, keeps_refutations=options.nogoods == "restart")
        if options.blames_analysis:
            self.search.blame_analysis()
        self.builder = builder = Builder(self.search, model)
        if model.domains.is_contradictory:
            builder.fail()
        self.poster = Poster(model, builder)
        self.poster.post()
        store.seal()

        self.verify: Callable[[], None] | None = None
        if options.checks_solutions:
            from fzn_solver.posting.verification import Verifier

            self.verify = Verifier(model.source, builder).verify
        outputs = [builder.view(operand) for operand in model.source.output_operands()]
        self.outputs = Readout(store, outputs)
        #: The handle to maximise, if there is an objective.
        self.objective: int | None = None
        if model.objective is None:
            self.search.project(x for x, _, _ in outputs)
        else:
            self.objective_view = builder.view(model.objective.operand)
            self.objective_readout = Readout(store, [self.objective_view])
            self.objective = self.objective_view[0] ^ (model.objective.sense == "minimize")
            self.search.maximise(self.objective)
        self.unbounded: Unbounded | None = None
        if model.ranges is not None:
            from fzn_solver.posting import unbounded

            self.unbounded = unbounded.Unbounded(model.source, model.ranges, builder)

    def origin_of(self, constraint: int) -> Origin | None:
        """By the engine's number for it. None for one that posting has added."""
        row = self.poster.row_of(constraint)
        return None if row is None else self.model.origin(row)
