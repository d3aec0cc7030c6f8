"""Where the candidates stand in the model's own arrays."""

from collections.abc import Container, Iterable, Sequence
from functools import cached_property

from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Output
from fzn_solver.heuristics.candidates import View
from fzn_solver.options.annotations import SearchAnnotations
from fzn_solver.posting.network import Network
from fzn_solver.strategies.lns.kinds import STEP

#: The number of an array, and the first, middle and last index within it.
Coordinates = tuple[int, int, int, int]


class Names:
    """FlatZinc keeps the names and shapes of the printed arrays only."""

    def __init__(
        self,
        network: Network,
        handles: list[int],
        annotations: SearchAnnotations,
        views: Container[View] | None = None,
    ) -> None:
        """Presolve makes `end = start + 3` one variable. With `views`, only their names count."""
        self.annotations = annotations
        self.network = network
        self.handles = handles
        self.outputs = network.model.source.outputs
        #: By variable of the engine: an output, and a place in it.
        self.homes: dict[int, tuple[int, int]] = {}
        view = network.builder.view
        for number, output in enumerate(self.outputs):
            for place, operand in _placed(output):
                if isinstance(operand, Variable) and (views is None or view(operand) in views):
                    self.homes.setdefault(view(operand)[0] >> 1, (number, place))
        network.search.spend(4 * STEP * len(self.homes))

    def coordinates(self, candidate: int) -> Coordinates:
        """Those that are not printed count as one more array."""
        home = self.homes.get(self.handles[candidate] >> 1)
        if home is None:
            return len(self.outputs), candidate, candidate, candidate
        indices = _indices(self.outputs[home[0]], home[1]) or [0]
        return home[0], indices[0], indices[len(indices) // 2], indices[-1]

    def name(self, candidate: int) -> str | None:
        """One that the search has fixed for good may have lost its name."""
        variable = self.handles[candidate] >> 1
        if variable not in self.homes:
            return self.flat_names.get(variable)
        number, place = self.homes[variable]
        output = self.outputs[number]
        indices = ",".join(map(str, _indices(output, place)))
        return f"{output.name}[{indices}]" if indices else output.name

    @cached_property
    def flat_names(self) -> dict[int, str]:
        """By variable of the engine, for those that a search can be on."""
        builder, variables = self.network.builder, self.network.model.source.variables
        self.network.search.spend(STEP * len(variables))
        parts = [*self.annotations.phases, self.annotations.relaxation]
        annotated = [x for part in parts if part for x in part.operands if isinstance(x, Variable)]
        declared = [x for x in variables if not x.is_introduced and builder.is_posted(x)]
        return {builder.view(x)[0] >> 1: x.name for x in annotated + declared}


def _placed(output: Output) -> Iterable[tuple[int, object]]:
    """A set's Booleans all have its place."""
    if output.cells is None:
        return enumerate(output.operands)
    return ((place, x) for place, cell in enumerate(output.cells) for x in cell.operands)


def _indices(output: Output, place: int) -> Sequence[int]:
    indices = []
    for index_set in reversed(output.index_sets or ()):
        place, rank = divmod(place, index_set.size)
        indices.append(index_set.low + rank)
    return indices[::-1]
