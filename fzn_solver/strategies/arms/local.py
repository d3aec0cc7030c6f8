"""Local search proposes values, and a short run of the engine verifies or repairs them."""

from collections.abc import Generator, Sequence

from fzn_solver.errors import Stopped
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.heuristics.combinators import FirstOf, WarmStart
from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.strategy import Cutoff, Report, Run

#: These are in units of work. Slices grow from the first size, so that an easy model pays little.
FIRST_SLICE, MOST_SLICE, SLICE_GROWTH = 0.0005, 0.01, 1.5
STEP_COST, SIZE_COST, GLOBAL_COST, VALUE_COST = 5e-9, 1.5e-7, 5e-6, 2e-7
#: Local search does this many times the work of a repair before it asks for another.
REPAIR_PAUSE = 4
#: Its graph is built once the solve has done this many times the work of posting.
PAYBACK = 1.5
LISTED = 256
CUTOFF = Cutoff(30, "failures")


class Local(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.network = setup.network
        objective = self.network.model.objective
        self.objective = None if objective is None else objective.gain
        self.is_built = False
        self.slice = FIRST_SLICE
        self.steps_charged = 0
        self.until_repair = 0.0
        #: The gain of the solution that local search is trying to beat.
        self.gain: int | None = None

    def is_ready(self) -> bool:
        if not self.setup.has_done(PAYBACK):
            return False
        has_solution = self.setup.has_solution or self.network.search.solutions > 0
        return self.objective is not None or not has_solution

    def work(self, given: Slice) -> Work:
        try:
            if not self.is_built:
                self.build()
            self.network.builder.checkpoint()
        except Stopped:
            # It takes a run to end the solve.
            yield Run(given.rest, ("local",), CUTOFF, ends_at_solution=True)
            return 0
        local = self.local
        self.follow_incumbent()
        fewest = local.fewest
        has_found = local.run(int(self.slice / STEP_COST))
        self.until_repair -= self.slice
        self.slice = min(self.slice * SLICE_GROWTH, MOST_SLICE)
        if has_found:
            report = yield from self.offer(local.solution(), given)
            # A constraint that is left out may have refused it.
            self.gain = local.gain if report.solutions else None
            if not report.solutions and not self.setup.has_solution:
                local.start_afresh()
        elif self.until_repair <= 0:
            before = self.network.search.work_units
            yield from self.offer(local.assignment.values(self.roots), given)
            self.until_repair = REPAIR_PAUSE * (self.network.search.work_units - before)
        steps = local.assignment.steps
        self.network.search.spend((steps - self.steps_charged) * STEP_COST)
        self.steps_charged = steps
        return 0 if self.setup.has_solution else (fewest - local.fewest) / max(fewest, 1)

    def build(self) -> None:
        # Imported here so that a solve which ends early does without them.
        from fzn_solver.local.search import LocalSearch
        from fzn_solver.local.translation import translate

        network, builder, model = self.network, self.network.builder, self.network.model
        graph, _ = translate(model, builder.checkpoint, self.narrowed)
        self.local = LocalSearch(graph, self.setup.plan.seed % 2**64, network.search.store)
        self.free_count = len(graph.free_roots())
        self.roots = graph.free_roots() + graph.implied_roots()
        variables = model.source.variables
        #: For each of the roots its handle and offset, or None if the engine had no use for it.
        self.handles = [
            builder.root(root) if builder.is_posted(variables[root]) else None
            for root in self.roots
        ]
        network.search.spend(graph.size * SIZE_COST + len(model.constraints.globals) * GLOBAL_COST)
        self.is_built = True

    def narrowed(self, root: int) -> IntSet | None:
        """What the engine has left of its domain, unless that is too much to list."""
        model, builder = self.network.model, self.network.builder
        if not builder.is_posted(model.source.variables[root]):
            return None
        x, offset = builder.root(root)
        low, high, size = builder.lb(x), builder.ub(x), builder.size(x)
        if size > high - low:
            return IntSet.between(low + offset, high + offset)
        return IntSet.of(value + offset for value in builder.values(x)) if size <= LISTED else None

    def follow_incumbent(self) -> None:
        incumbent = self.setup.annotated.incumbent
        if self.objective is None or incumbent is None or not incumbent.exists:
            return
        x, offset = self.network.builder.root(self.objective >> 1)
        gain = (incumbent.values_of([x])[0] + offset) * (-1 if self.objective & 1 else 1)
        if gain != self.gain:
            self.gain = gain
            handles = self.handles[: self.free_count]
            values = iter(incumbent.values_of([h[0] for h in handles if h]))
            self.local.start_from([next(values) + h[1] if h else 0 for h in handles], gain)
            self.network.search.spend(len(handles) * VALUE_COST)

    def offer(self, values: Sequence[int | None], given: Slice) -> Generator[Run, Report, Report]:
        pairs = zip(self.handles, values, strict=True)
        hints = WarmStart([(h[0], value - h[1]) for h, value in pairs if h and value is not None])
        self.network.search.spend(len(values) * VALUE_COST + FIRST_SLICE / 10)
        brancher = FirstOf([hints, given.rest])
        return (yield Run(brancher, ("local",), CUTOFF, ends_at_solution=True, is_counted=True))
