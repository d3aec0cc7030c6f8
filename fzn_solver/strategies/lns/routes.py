"""Neighbourhoods of a circuit: a few segments of the tour, which can then trade stops."""

from fzn_solver.strategies.lns.kinds import STEP, Kinds, Selection

_CIRCUITS = ("fzn_solver_circuit", "fzn_solver_subcircuit")
MOST_SEGMENTS = 4


class Routes:
    def __init__(self, kinds: Kinds) -> None:
        self.kinds = kinds
        network = kinds.network
        self.tours = [
            ([network.builder.view(x) for x in each.args[0]], each.args[1])
            for each in network.model.constraints.globals.values()
            if each.name in _CIRCUITS and len(each.args[0]) > MOST_SEGMENTS
        ]

    def segments(self, wanted: int) -> Selection:
        """Other variables of the same stops are found through the constraints."""
        kinds, random = self.kinds, self.kinds.random
        successors, base = random.choice(self.tours)
        stops = max(wanted * len(successors) // len(kinds.handles), 3)
        count, nodes = random.randint(1, MOST_SEGMENTS), []
        for _ in range(count):
            node = random.randrange(len(successors))
            for _ in range(-(-stops // count)):
                nodes.append(node)
                x, scale, offset = successors[node]
                node = scale * kinds.incumbent.values_of([x])[0] + offset - base
        kinds.network.search.spend(4 * STEP * len(nodes))
        seeds = [successors[node][0] for node in nodes]
        return Selection(kinds.graph.around(seeds, kinds.with_margin(wanted)), wanted)
