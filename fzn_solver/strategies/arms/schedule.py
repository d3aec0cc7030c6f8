"""Local search proposes a better schedule, and a short run of the engine verifies it."""

from collections.abc import Generator, Iterable
from typing import TYPE_CHECKING

from fzn_solver.errors import Stopped
from fzn_solver.heuristics.combinators import FirstOf, WarmStart
from fzn_solver.local.scheduling.signs import has_differences, has_resources
from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.strategy import Cutoff, Report, Run

if TYPE_CHECKING:
    from fzn_solver.local.scheduling.population import Population
    from fzn_solver.local.scheduling.structure import Structure

#: These are in units of work. Slices grow from the first size, so that an easy model pays little.
FIRST_SLICE, MOST_SLICE, SLICE_GROWTH = 0.001, 0.02, 1.3
STEP_COST, VALUE_COST, SCAN_COST = 1.15e-9, 3e-7, 5e-8
IMPORT_COST, OPERAND_COST, ITEM_COST = 0.004, 2e-6, 5e-6
#: The model is read once the solve has done this many times the work of reading it.
PAYBACK = 1
MOST_OPERANDS = 1_000_000
#: The first slice of a search is at least this many times the work of setting it up.
READING_PAUSE = 2
#: It retires when this many more of its offers have been refused than taken.
MOST_REFUSALS = 4
#: Without a gain it may work so many times as long as it took to the last, and this share of the
#: solve's work. It may also do this much for each two tasks, in a shop and in a project.
PATIENCE, IDLE_SHARE, SHOP_PATIENCE, PROJECT_PATIENCE = 2, 0.06, 2e-5, 1e-4
#: Where neighbourhoods do better, it waits for the work to grow by this factor with no solution.
STALL = 1.4
CUTOFF = Cutoff(30, "failures")


class Schedule(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.network = setup.network
        self.is_retired = False
        #: What it will take to read the model. None until the model has had a first look.
        self.reading_work: float | None = None
        self.structure: Structure | None = None
        self.search: Population | None = None
        self.slice = FIRST_SLICE
        self.refusals = 0
        #: Its own work: in all, and up to its last gain.
        self.worked = self.worked_at_gain = 0.0
        self.patience = 0.0
        #: Whether the search is one that should wait for the other arms to stall.
        self.is_weak = False
        #: The version of the last solution of another arm, and the solve's work when it was seen.
        self.rival_version, self.rival_work = -1, 0.0
        #: The version of the incumbent that was last read, and its values by root.
        self.version = -1
        self.values: dict[int, int] = {}
        #: The values that the search was set up for.
        self.assumed: dict[int, int] | None = None

    def is_ready(self) -> bool:
        if self.is_retired or not self.setup.has_done(PAYBACK):
            return False
        if self.reading_work is None:
            self.reading_work = self.look()
        done, payback = self.network.search.work_units, self.setup.plan.engine.limits.payback
        if self.is_retired or done < PAYBACK * payback * self.reading_work:
            return False
        if self.search is None and self.version == self.incumbent.version:
            return False
        if self.rival_version != self.incumbent.version:
            self.rival_version, self.rival_work = self.incumbent.version, done
        patience = 0 if self.is_weak else self.patience + PATIENCE * self.worked_at_gain
        is_due = self.worked - self.worked_at_gain <= patience + IDLE_SHARE * done
        return is_due and not self.must_wait()

    def must_wait(self) -> bool:
        payback = self.setup.plan.engine.limits.payback
        return self.is_weak and self.network.search.work_units < STALL * payback * self.rival_work

    def look(self) -> float:
        """Retire unless the model may be a schedule. Returns the work of reading it."""
        model, incumbent = self.network.model, self.setup.annotated.incumbent
        self.is_retired = True
        if incumbent is None or model.objective is None or model.objective.gain is None:
            return 0
        self.incumbent = incumbent
        self.network.search.spend(len(model.source.constraints) * SCAN_COST)
        has_tasks = has_resources(model)
        if not has_tasks and not has_differences(model):
            return 0
        from fzn_solver.local.scheduling.rows import operand_count, opposed_roots

        self.opposed = opposed_roots(model.constraints, model.domains)
        operands = operand_count(model.constraints) + len(model.source.variables)
        self.is_retired = not (has_tasks or self.opposed) or operands > MOST_OPERANDS
        return IMPORT_COST + operands * OPERAND_COST

    def work(self, given: Slice) -> Work:
        engine = self.network.search
        before = engine.work_units
        try:
            self.network.builder.checkpoint()
            if self.structure is None:
                self.read_model()
            if not self.is_retired and not self.must_wait():
                self.follow_incumbent()
        except Stopped:
            # It takes a run to end the solve.
            yield Run(given.rest, ("schedule",), CUTOFF, ends_at_solution=True)
            return 0
        has_gained = False
        if self.search is not None and not self.must_wait():
            steps = self.search.steps
            has_found = self.search.run(int(self.slice / STEP_COST))
            engine.spend((self.search.steps - steps) * STEP_COST)
            self.slice = min(self.slice * SLICE_GROWTH, MOST_SLICE)
            if has_found:
                has_gained = yield from self.offer(self.search, given)
        self.worked += engine.work_units - before
        if has_gained:
            self.worked_at_gain, self.rival_version = self.worked, self.incumbent.version
        return 0

    def read_model(self) -> None:
        from fzn_solver.local.scheduling.structure import Structure

        model, builder = self.network.model, self.network.builder
        self.structure = structure = Structure(model, self.opposed, builder.checkpoint)
        self.network.search.spend(self.reading_work or 0)
        self.is_retired = not structure.has_objective
        if self.is_retired:
            return
        # A tight schedule for poor modes or machines only makes it harder to change them.
        self.is_weak = bool(structure.held)
        variables = model.source.variables
        roots = sorted({model.domains.view(x)[0] for x in variables if builder.is_posted(x)})
        #: By root, its handle and offset.
        self.handles = {root: builder.root(root) for root in roots}
        self.others = [x for x in roots if x not in structure.signs and x not in structure.computed]
        #: A variable that the engine had no use for may have any value.
        self.values = dict.fromkeys([*structure.signs, *structure.held, *structure.computed], 0)

    def read_values(self, roots: Iterable[int]) -> None:
        handles = [(root, *self.handles[root]) for root in roots if root in self.handles]
        values = self.incumbent.values_of([x for _, x, _ in handles])
        for (root, _, offset), value in zip(handles, values, strict=True):
            self.values[root] = value + offset
        self.network.search.spend(len(handles) * VALUE_COST)

    def follow_incumbent(self) -> None:
        """Start from a new solution, and set the search up afresh if what it holds has changed."""
        assert self.structure is not None
        if self.version == self.incumbent.version:
            return
        self.version = self.incumbent.version
        self.read_values([*self.structure.signs, *self.others, *(self.assumed or ())])
        if self.assumed is None or any(self.values[x] != v for x, v in self.assumed.items()):
            self.set_up(self.structure)
        if self.search is not None:
            self.start_search(self.search)

    def start_search(self, search: "Population") -> None:
        assert self.reduction.problem is not None
        times = self.reduction.schedule(self.values)
        search.start_from(times, self.reduction.problem.cost(times))

    def set_up(self, structure: "Structure") -> None:
        from fzn_solver.local.scheduling.holding import Holding
        from fzn_solver.local.scheduling.reduction import Reduction
        from fzn_solver.local.scheduling.searches import search_for
        from fzn_solver.local.scheduling.tabu import TabuSearch

        self.read_values(structure.computed)
        holding = Holding(structure, self.values)
        self.network.builder.checkpoint()
        self.reduction = Reduction(holding)
        self.assumed = {x >> 1: self.values[x >> 1] for x in holding.kept - {structure.true}}
        self.search = None
        if (problem := self.reduction.problem) is not None:
            seed = (self.setup.plan.seed + self.version) % 2**64
            self.search = search_for(problem, seed, self.network.search.store)
            is_shop = all(resource.capacity == 1 for resource in problem.resources)
            self.is_weak |= is_shop and not isinstance(self.search, TabuSearch)
            for_pair = SHOP_PATIENCE if is_shop else PROJECT_PATIENCE
            self.patience = for_pair * len(self.reduction.busy) ** 2
        tasks = sum(len(tasks) for tasks, _ in structure.resources)
        items = len(holding.disjunctions) + len(holding.lags) + len(holding.kept) + tasks // 2
        work = ITEM_COST * (items + 2 * len(structure.signs)) + VALUE_COST * len(self.values)
        work += 0 if self.search is None else self.search.steps * STEP_COST
        self.network.search.spend(work)
        self.slice = max(self.slice, READING_PAUSE * work)

    def proposal(self, times: list[int]) -> dict[int, int]:
        """By root, in the order in which to try them."""
        problem, objective = self.reduction.problem, self.network.model.objective
        assert problem is not None
        assert objective is not None
        values = self.reduction.values(times)
        held = {root: self.values[root] for root in self.others}
        if objective.gain is not None and objective.costs and objective.gain >> 1 in held:
            # Its costs may bound it from one side only.
            saved = problem.cost(self.reduction.schedule(self.values)) - problem.cost(times)
            step = saved // objective.costs.scale
            held[objective.gain >> 1] += -step if objective.gain & 1 else step
        return values | held

    def offer(self, search: "Population", given: Slice) -> Generator[Run, Report, bool]:
        """Whether that gave a better solution."""
        values, handles = self.proposal(search.schedule()), self.handles
        hints = [(handles[x][0], v - handles[x][1]) for x, v in values.items() if x in handles]
        hints = [(x, value) for x, value in hints if abs(value) < 2**62]
        self.network.search.spend(3 * len(hints) * VALUE_COST)
        brancher = FirstOf([WarmStart(hints), given.rest])
        report = yield Run(brancher, ("schedule",), CUTOFF, ends_at_solution=True, is_counted=True)
        if report.solutions:
            self.refusals -= 1
        else:
            self.refusals += 1
            self.is_retired = self.refusals >= MOST_REFUSALS
            self.start_search(search)
        return report.solutions > 0
