"""A model, posted on an engine of its own."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from fzn_solver.engine.search import Search
from fzn_solver.engine.stop import StopFlag
from fzn_solver.engine.store import Store
from fzn_solver.flatzinc.items import Constraint
from fzn_solver.flatzinc.model import Model
from fzn_solver.network.builder import Builder
from fzn_solver.network.forms import Form
from fzn_solver.network.polarity import with_proposals_settled
from fzn_solver.network.posting import lower, post
from fzn_solver.network.presolve.rounds import presolve
from fzn_solver.network.readout import Readout
from fzn_solver.network.views import Views
from fzn_solver.settings import Settings

if TYPE_CHECKING:
    from fzn_solver.network.unbounded import Unbounded


class Network:
    def __init__(
        self, model: Model, settings: Settings, stop: StopFlag, known: list[int] | None = None
    ) -> None:
        """`known` is a solution, by variable, that presolve is to be checked against."""
        audit = _trust
        if known is not None:
            from fzn_solver.network.presolve.audit import Audit

            audit = Audit(model.variables, known).check
        self.model = model = with_proposals_settled(model, stop.check)
        views = Views(model.variables)
        forms = lower(model.constraints, views, stop.check)
        self.unbounded: Unbounded | None = None
        if views.has_unbounded and not views.is_contradictory:
            from fzn_solver.network import unbounded

            self.unbounded = unbounded.Unbounded(model, views, stop.check)
        audit(forms, views, "inferring bounds")
        if settings.presolve:
            wanted = model.variables if settings.check else model.output_operands()
            presolve(forms, views, [wanted, model.objective, model.search], stop.check, audit)
        #: By the engine's number for a constraint. Kept only to name the one that is at fault.
        self.origins: list[Constraint] | None = None if known is None else []

        store = Store(settings.nogoods == "conflict", stop, settings.limits)
        self.search = Search(store, keeps_refutations=settings.nogoods == "restart")
        self.builder = Builder(self.search, views)
        post(forms, self.builder, stop.check, self.origins)
        if views.is_contradictory:
            self.builder.fail()
        store.seal()

        self.verify: Callable[[], None] | None = None
        if settings.check:
            from fzn_solver.network.verification import Verifier

            self.verify = Verifier(model, self.builder).verify
        outputs = [self.builder.view(operand) for operand in model.output_operands()]
        self.outputs = Readout(store, outputs)
        #: The handle to maximise, if there is an objective.
        self.goal: int | None = None
        if model.objective is None:
            self.search.project(x for x, _, _ in outputs)
        else:
            view = self.builder.view(model.objective)
            self.objective = Readout(store, [view])
            self.objective_view = view
            self.goal = view[0] ^ (model.goal == "minimize")
            self.search.maximise(self.goal)
        if self.unbounded is not None:
            self.unbounded.watch(self.builder)


def _trust(forms: list[Form], views: Views, step: str) -> None:
    """The audit when no solution is known."""
