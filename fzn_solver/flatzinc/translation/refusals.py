"""Says what cannot be translated, in the user's own names as far as FlatZinc keeps them."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from functools import cached_property

from fzn_solver.errors import Untranslatable
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import FloatVariable, Model, SetVariable

AnyVariable = Variable | FloatVariable | SetVariable
MOST_NAMES = 3
#: What the user wrote for each builtin that is not called by its own name.
WORDS = {"float_div": "a division", "float_pow": "pow"}


class Refusals:
    def __init__(self, model: Model) -> None:
        self.model = model

    def continuous(self, variables: Sequence[FloatVariable]) -> Untranslatable:
        x = min(variables, key=lambda each: (each.is_introduced, self.name(each) is None))
        return Untranslatable(
            f"{self.subject(x, 'a float')} is continuous: nothing makes it a function of integer "
            "variables. Define it by an equation, as in `x = 0.25 * k` or `x = max(...)`, or use "
            "a solver with continuous variables, such as HiGHS, COIN-BC or Gecode",
            x.line,
        )

    def nonlinear(self, place: int) -> Untranslatable:
        constraint = self.model.constraints[place]
        function = WORDS.get(constraint.name, constraint.name.removeprefix("float_"))
        return Untranslatable(
            f"{function}{self.setting(place)} is not linear, and fzn-solver cannot compute it. "
            "Look its values up in an array, or use a solver with nonlinear floats, such as Gecode",
            constraint.line,
        )

    def unscalable(self, place: int, culprit: Variable | None) -> Untranslatable:
        names = self.nearest_names([culprit]) if culprit else []
        advice = f"Give {names[0]} tighter bounds" if names else "Use smaller numbers"
        return Untranslatable(
            f"the floats{self.setting(place)} cannot be scaled to 64-bit integers. {advice}, or "
            "use a solver with continuous variables, such as HiGHS, COIN-BC or Gecode",
            self.model.constraints[place].line,
        )

    def too_large(self, x: FloatVariable) -> Untranslatable:
        subject = self.subject(x, "a float")
        return Untranslatable(f"{subject} has values too large to scale to 64-bit integers", x.line)

    def wide_set(self, x: SetVariable, complaint: str) -> Untranslatable:
        advice = "Declare the elements that it may have, as in `var set of 1..100`"
        return Untranslatable(f"{self.subject(x, 'a set')} {complaint}. {advice}", x.line)

    def in_outputs_or_objective(self) -> set[object]:
        return {*self.model.output_operands(), self.model.objective}

    def subject(self, x: AnyVariable, kind: str) -> str:
        places = self.places[x]
        name = self.name(x)
        if name is None:
            return kind + (self.setting(places[0]) if places else "")
        subject = name if name.startswith("'") else f"{kind} in {name}"
        line = self.model.origin(places[0]).place if places else ""
        return f"{subject} (used at {line})" if line else subject

    def setting(self, place: int) -> str:
        """Where a constraint is, to follow a noun."""
        origin = self.model.origin(place)
        names = self.nearest_names(self.variables_of(place))
        parts = [f' in "{origin.name}"'] if origin.name else []
        parts += [f" at {origin.place}"] if origin.place else []
        parts += [f" (in a constraint on {', '.join(names)})"] if names else []
        return "".join(parts) or " (`minizinc --keep-paths` lets this message give its line)"

    def nearest_names(self, variables: Iterable[AnyVariable]) -> list[str]:
        """Of these variables, or failing that, of those that constraints link them to."""
        queue = deque(variables)
        seen = set(queue)
        opened: set[int] = set()
        while queue:
            names = dict.fromkeys(filter(None, map(self.name, queue)))
            if names:
                return list(names)[:MOST_NAMES]
            places = {place for x in queue for place in self.places[x]} - opened
            opened |= places
            linked = dict.fromkeys(x for place in sorted(places) for x in self.variables_of(place))
            queue = deque(x for x in linked if x not in seen)
            seen.update(queue)
        return []

    def name(self, x: AnyVariable) -> str | None:
        # MiniZinc makes up the names of an array's elements too.
        if x.name.startswith("X_INTRODUCED_"):
            return self.arrays.get(x)
        is_ours = isinstance(x, Variable) and x.is_introduced and not self.places[x]
        return None if is_ours else "'" + x.name.strip("'") + "'"

    def variables_of(self, place: int) -> list[AnyVariable]:
        arguments = self.model.constraints[place].args
        flat = (x for each in arguments for x in (each if isinstance(each, list) else [each]))
        return [x for x in flat if isinstance(x, AnyVariable)]

    @cached_property
    def arrays(self) -> dict[object, str]:
        return {
            x: f"the array '{output.name}'"
            for output in self.model.outputs
            if output.index_sets is not None and not output.name.startswith("X_INTRODUCED_")
            for x in output.operands
        }

    @cached_property
    def places(self) -> dict[AnyVariable, list[int]]:
        """Of the constraints that name each variable."""
        places = defaultdict(list)
        for place in range(len(self.model.constraints)):
            for x in self.variables_of(place):
                places[x].append(place)
        return places
