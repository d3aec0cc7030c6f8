"""`--decompose`: an adaptive search, confined to one cluster at a time."""

from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.focus import Focus
from fzn_solver.options.plan import Plan
from fzn_solver.strategies.adaptive import Adaptive
from fzn_solver.strategies.decomposition.driver import Driver
from fzn_solver.strategies.decomposition.splitting import Separators, split
from fzn_solver.strategies.strategy import Context, Cutoff, Report, Run, Runs, Statistics, Strategy

SATISFYING, OPTIMISING = Separators(50), Separators(15)
#: In work units.
MOST_SPLITTING = 1


class Decomposed(Strategy):
    def __init__(self, annotated: AnnotatedSearch, plan: Plan, context: Context) -> None:
        self.annotated, self.context = annotated, context
        self.focus = Focus()
        self.adaptive = Adaptive(annotated, plan, self.focus)
        self.driver: Driver | None = None
        self.runs = self.make_runs()

    def next_run(self, last: Report | None) -> Run:
        return next(self.runs) if last is None else self.runs.send(last)

    def make_runs(self) -> Runs:
        adaptive, network = self.adaptive, self.annotated.network
        # The graph is that of the propagated root.
        yield Run(adaptive.rest, ("root",), Cutoff(0, "nodes"))
        separators = SATISFYING if network.objective is None else OPTIMISING
        found = split(network, separators, MOST_SPLITTING)
        if found.clusters:
            self.driver = Driver(self.annotated, found, self.focus)
        else:
            self.context.warn("--decompose has no effect: the constraint graph does not split")
        last = None
        while True:
            if self.driver is not None and self.driver.is_useful():
                run = adaptive.next_run(last, takes_hints=False)
                last = yield from self.driver.work(run, adaptive.rest)
            else:
                last = yield adaptive.next_run(last)

    def statistics(self) -> Statistics:
        return {"clusters": 1} if self.driver is None else self.driver.statistics()
