"""Gives a tree search its runs, and turns its goods into solutions."""

from collections.abc import Generator

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.combinators import FirstOf, WarmStart
from fzn_solver.heuristics.focus import Focus
from fzn_solver.strategies.decomposition.search import TreeSearch
from fzn_solver.strategies.decomposition.splitting import Split
from fzn_solver.strategies.decomposition.subtree_costs import post_subtree_costs
from fzn_solver.strategies.decomposition.tree import ClusterTree
from fzn_solver.strategies.strategy import Cutoff, Report, Run, Statistics

#: In work units: to set a cluster up, and for each of its variables.
CLUSTER_COST, VARIABLE_COST = 3e-5, 1e-6
#: Likewise for a variable in a pass over all the clusters, and in a solution that is offered.
PASS_COST, OFFER_COST = 2e-8, 2e-7
#: Passes wait until the search has done this many times their work.
PASS_PAUSE = 20
OFFER_CUTOFF = Cutoff(100, "failures")


class Driver:
    def __init__(self, annotated: AnnotatedSearch, split: Split, focus: Focus) -> None:
        self.network = network = annotated.network
        self.incumbent, self.weights = annotated.incumbent, annotated.failure_counts
        self.costs, self.focus = split.costs, focus
        builder, search = network.builder, network.search
        self.cluster_count = len(split.clusters)
        self.largest = max(len(separator) + len(own) for _, separator, own in split.clusters)
        self.size = sum(len(own) for _, _, own in split.clusters)
        tree = ClusterTree(split.clusters, builder.handle_count())
        if self.costs is not None:
            roots = [root for root, _ in split.roots]
            self.loose = post_subtree_costs(network, tree, roots, self.costs)
            focus.prefer_small(self.costs.weights)
        self.tree_search = TreeSearch(search, tree, focus, split.roots)
        search.spend(self.cluster_count * CLUSTER_COST + self.size * VARIABLE_COST)

        #: The last solution that it has taken account of.
        self.version = 0
        #: The graph lacks the variables that are fixed by now, so a solution with other values
        #: for those gives no goods. Every later one agrees.
        self.unfit_version = -1
        best = self.incumbent
        if best is not None and best.exists and not self.tree_search.agrees_with(best):
            self.unfit_version = best.version
        self.next_pass = 0.0
        self.offered_cost: int | None = None

    @property
    def has_new_solution(self) -> bool:
        return self.incumbent is not None and self.incumbent.version != self.version

    def is_useful(self) -> bool:
        """Goods are no help in enumeration."""
        if self.network.objective is None and self.network.search.solutions:
            return False
        starts_again = self.has_new_solution and not self.tree_search.is_optimising
        return not self.tree_search.is_full and (self.tree_search.unfinished > 0 or starts_again)

    def work(self, run: Run, rest: Brancher) -> Generator[Run, Report, Report]:
        """Make a run, whose brancher heeds the focus, by clusters. Returns its report."""
        tree_search, search = self.tree_search, self.network.search
        if self.incumbent is not None and self.has_new_solution:
            self.version = self.incumbent.version
            if not tree_search.is_optimising:
                # An objective that is no sum makes a new satisfaction problem of each bound.
                tree_search.start(self.costs is not None)
                self.offered_cost = None
            self.recombine()
        tree_search.prepare_run(run.brancher, self.weights)
        self.focus.is_active = True
        report = yield run._replace(brancher=tree_search)
        self.focus.is_active = False
        if not tree_search.unfinished or search.work_units >= self.next_pass:
            self.recombine()
            if hints := self.better_solution():
                search.spend(OFFER_COST * len(hints))
                brancher = FirstOf([WarmStart(hints), rest])
                yield Run(brancher, run.arms, OFFER_CUTOFF, self.network.objective is not None)
        return report

    def recombine(self) -> None:
        """The best solution, with any subtree replaced that has a cheaper good."""
        search, best = self.network.search, self.incumbent
        search.spend(PASS_COST * self.size)
        self.next_pass = search.work_units + PASS_PAUSE * PASS_COST * self.size
        if best is not None and self.tree_search.is_optimising:
            if best.version != self.unfit_version:
                self.tree_search.learn_from(best)
            self.tree_search.raise_bounds()

    def better_solution(self) -> list[tuple[int, int]]:
        """Values to try. They are only decisions, so nothing rests on their being right."""
        builder, objective = self.network.builder, self.network.objective
        cost = self.tree_search.best_cost()
        if cost is None or (self.offered_cost is not None and cost >= self.offered_cost):
            return []
        self.offered_cost = cost
        if self.costs is None or objective is None:
            return self.tree_search.best_values()
        cost += sum(weight * builder.lb(x) for weight, x in self.loose)
        gain = (self.costs.limit - cost) // self.costs.scale
        if gain < builder.lb(objective) and self.tree_search.is_optimising:
            return []
        cheapest = [(x, builder.lb(x)) for _, x in self.loose]
        return [*self.tree_search.best_values(), *cheapest, (objective, gain)]

    def statistics(self) -> Statistics:
        return {
            "clusters": self.cluster_count,
            "largestCluster": self.largest,
            "goods": self.tree_search.goods.count,
            "separatorNogoods": self.tree_search.nogoods,
            "merges": self.tree_search.merges,
        }
