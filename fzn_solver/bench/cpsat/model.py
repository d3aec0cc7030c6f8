"""A `CpModelProto` under construction. It is kept as text, which loads far faster than calls do."""

from collections.abc import Callable

from fzn_solver.bench.cpsat.terms import (
    HIGHEST,
    LOWEST,
    Domain,
    Terms,
    Var,
    expression,
    expressions,
)

#: The values of a sum that stand in each relation to a constant.
RELATIONS: dict[str, Callable[[int], Domain]] = {
    "eq": lambda c: [c, c],
    "ne": lambda c: [LOWEST, c - 1, c + 1, HIGHEST],
    "le": lambda c: [LOWEST, c],
    "gt": lambda c: [c + 1, HIGHEST],
    "lt": lambda c: [LOWEST, c - 1],
    "ge": lambda c: [c, HIGHEST],
}
_OPPOSITES = {"eq": "ne", "ne": "eq", "le": "gt", "gt": "le", "lt": "ge", "ge": "lt"}
FALSE = "bool_or{}"


class Model:
    """A literal is a variable's index, or `~index` for its negation."""

    def __init__(self) -> None:
        self._domains: list[Domain] = []
        self._constraints: list[str] = []
        self._constants: dict[int, Var] = {}
        self._intervals: dict[tuple[str, ...], int] = {}
        #: The objective, the search strategies and the hints.
        self.other_fields: list[str] = []

    def text(self) -> str:
        variables = [f"variables{{domain:{domain}}}" for domain in self._domains]
        return "\n".join(variables + self._constraints + self.other_fields)

    def variable(self, domain: Domain) -> Var:
        if not domain:
            self.post(FALSE)
        self._domains.append(domain or [0, 0])
        return Var(len(self._domains) - 1)

    def domain(self, x: int) -> Domain:
        return self._domains[x] if type(x) is Var else [x, x]

    def index(self, x: int) -> Var:
        """For a field that takes no constants."""
        if type(x) is Var:
            return x
        if x not in self._constants:
            self._constants[x] = self.variable([x, x])
        return self._constants[x]

    def narrowed(self, x: int, domain: Domain) -> Var:
        """A copy of x, for a constraint that CP-SAT accepts only on a narrower domain."""
        copy = self.variable(domain)
        self.linear([1, -1], [x, copy], "eq", 0)
        return copy

    def post(self, body: str, when: int | None = None) -> None:
        condition = "" if when is None else f"enforcement_literal:{when} "
        self._constraints.append(f"constraints{{{condition}{body}}}")

    def within(self, x: int, domain: Domain, when: int | None = None) -> None:
        body = f"linear{{vars:{self.index(x)} coeffs:1 domain:{domain}}}"
        self.post(body if domain else FALSE, when)

    def linear(
        self,
        weights: Terms,
        xs: Terms,
        relation: str,
        c: int,
        when: int | None = None,
        unless: int | None = None,
    ) -> None:
        """The relation holds if the literal `when` does, and fails if `unless` does."""
        if int in map(type, xs):
            pairs = list(zip(weights, xs, strict=True))
            c -= sum(weight * x for weight, x in pairs if type(x) is int)
            weights = [weight for weight, x in pairs if type(x) is Var]
            xs = [x for x in xs if type(x) is Var]
        head = f"linear{{vars:{xs} coeffs:{weights} domain:"
        self.post(f"{head}{RELATIONS[relation](c)}}}", when)
        if unless is not None:
            self.post(f"{head}{RELATIONS[_OPPOSITES[relation]](c)}}}", unless)

    def function(self, kind: str, result: int, xs: Terms, sign: int = 1) -> None:
        self.post(f"{kind}{{target{expression(result, sign)} exprs:{expressions(xs, sign)}}}")

    def table(self, xs: Terms, cells: Terms) -> None:
        if xs:
            self.post(f"table{{exprs:{expressions(xs)} values:{cells}}}" if cells else FALSE)

    def interval(self, present: int, start: int, size: int) -> int:
        """Its place among the constraints. Constraints on one task share one interval."""
        key = tuple(map(expression, (present, start, size)))
        if key not in self._intervals:
            when = None if type(present) is int and present else self.index(present)
            if when is None and self.domain(size)[0] < 0:
                size = self.narrowed(size, [0, max(0, self.domain(size)[-1])])
            fields = f"start{expression(start)} size{expression(size)} end{self._end(start, size)}"
            self._intervals[key] = len(self._constraints)
            self.post(f"interval{{{fields}}}", when)
        return self._intervals[key]

    def _end(self, start: int, size: int) -> str:
        if type(size) is int:
            return expression(start, 1, size)
        starts, sizes = self.domain(start), self.domain(size)
        end = self.variable([starts[0] + sizes[0], starts[-1] + sizes[-1]])
        self.linear([1, 1, -1], [start, size, end], "eq", 0)
        return expression(end)
