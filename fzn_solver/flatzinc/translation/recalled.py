"""The floats that `sol` and `last_val` give. No constraint determines them: a restart does."""

from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

from fzn_solver.flatzinc.intset import ALL_INTEGERS
from fzn_solver.flatzinc.model import Annotation, FloatVariable
from fzn_solver.flatzinc.on_restart import RECALLING, is_float
from fzn_solver.flatzinc.translation.cells import Scaled

if TYPE_CHECKING:
    from fzn_solver.flatzinc.translation.floats import Floats

#: A float that is computed from its own last value could need ever more digits.
CIRCULAR_SCALE = 10**6


class Recalled:
    def __init__(self, floats: "Floats") -> None:
        self.floats = floats
        self.model = floats.target.model
        #: By place among the annotations: the float, and the one that recalls it.
        self.pairs: dict[int, tuple[Any, ...]] = {
            place: each.args
            for place, each in enumerate(self.model.search)
            if each.name in RECALLING and len(each.args) == 2 and all(map(is_float, each.args))
        }
        self.circular: set[FloatVariable] = set()

    def settle_some(self) -> bool:
        """For when nothing else determines another float. Returns whether this did."""
        floats = self.floats
        waiting = [(x, out) for x, out in self.pairs.values() if self.is_pending(out)]
        ready = [(x, out) for x, out in waiting if not self.is_pending(x)]
        for x, out in ready:
            self.settle_like(out, floats.value(x))
        if waiting and not ready:
            out = waiting[0][1]
            self.circular.add(out)
            self.settle(out, Scaled(floats.target.integer(ALL_INTEGERS), CIRCULAR_SCALE))
        return bool(waiting) or self.settle_a_copy()

    def settle_like(self, out: FloatVariable, value: Scaled | float) -> None:
        """At the same scale, so that the value is recalled exactly."""
        if isinstance(value, Scaled):
            value = value._replace(variable=self.floats.target.integer(value.variable.domain))
        self.settle(out, value)

    def settle_a_copy(self) -> bool:
        """As in `status() != START -> y = sol(x)`, where nothing else names y.

        It can equal the other side or differ from it, and the optimum depends on nothing more.
        """
        floats = self.floats
        objective: object = self.model.objective
        if not self.pairs or objective is None:
            return False
        for y in filter(self.is_pending, self.model.float_variables):
            rules = floats.naming.get(y, [])
            if len(rules) != 1 or y.domain is not None or y is objective:
                continue
            (rule,) = rules
            weights = [weight for weight, x in rule.terms if x is y]
            if rule.relation == "eq" and len(rule.missing) == len(weights) == 1:
                if not weights[0].numerator:
                    continue
                with floats.declaring(y):
                    value = floats.solved(rule.terms, y, weights[0])
                if isinstance(value, Scaled) and value.variable.domain.size > 1:
                    self.settle_like(y, value)
                    return True
        return False

    def settle(self, x: FloatVariable, value: Scaled | float) -> None:
        if self.is_pending(x):
            with self.floats.declaring(x):
                self.floats.settle(x, value)

    def is_pending(self, x: object) -> bool:
        return isinstance(x, FloatVariable) and x not in self.floats.values

    def rewrite_annotations(self) -> None:
        """Once every float is determined."""
        floats, search = self.floats, self.model.search
        for place, (x, out) in self.pairs.items():
            named = out if isinstance(out, FloatVariable) else x
            with floats.declaring(named) if isinstance(named, FloatVariable) else nullcontext():
                pair = self.at_one_scale(floats.value(x), floats.value(out), out in self.circular)
            search[place] = Annotation(search[place].name, tuple(pair))

    def at_one_scale(self, x: Scaled | float, out: Scaled | float, is_rounded: bool) -> list[Any]:
        arithmetic = self.floats.arithmetic
        if is_rounded and isinstance(x, Scaled) and isinstance(out, Scaled):
            return [arithmetic.at_scale(x, out.scale).variable, out.variable]
        return arithmetic.aligned([x, out]).operands
