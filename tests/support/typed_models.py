"""Small models with floats or sets, as text and as JSON, with their solutions by brute force."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product

from fzn_solver import Solve, Status
from fzn_solver.flatzinc.intset import IntSet

OPTIONS = [
    {},
    {"free_search": True},
    {"nogoods": "none"},
    {"no_presolve": True},
    {"free_search": True, "nogoods": "restart", "restart_scale": 1},
    {"parallel": 2},
]


@dataclass
class TypedModel:
    #: By name: the type, and the domain as a list of ranges or None.
    variables: dict = field(default_factory=dict)
    #: A name and arguments. A string is a variable, and a frozenset a constant set.
    constraints: list = field(default_factory=list)
    #: By the name of each variable that brute force tries: its values.
    choices: dict = field(default_factory=dict)
    #: Each takes the values so far, may add to them, and says whether they are still a solution.
    steps: list = field(default_factory=list)
    outputs: list = field(default_factory=list)
    sense: str = "satisfy"
    objective: str | None = None

    def declare(self, kind, domain=None, values=None):
        name = f"{kind[0]}{len(self.variables)}"
        self.variables[name] = kind, domain
        if values is not None:
            self.choices[name] = values
        return name

    def integer(self, low, high):
        return self.declare("int", [(low, high)], range(low, high + 1))

    def require(self, name, arguments, holds, rng):
        """As it is, reified or implied."""
        suffix = rng.choice(["", "", "_reif", "_reif", "_imp"])
        if not suffix:
            self.constraints.append((name, arguments))
            self.steps.append(holds)
            return
        is_fixed = rng.random() < 0.2
        b = rng.random() < 0.3 if is_fixed else self.declare("bool", None, [False, True])
        self.constraints.append((name + suffix, [*arguments, b]))
        if suffix == "_reif":
            self.steps.append(lambda v: holds(v) == v.get(b, b))
        else:
            self.steps.append(lambda v: holds(v) or not v.get(b, b))

    def solutions(self):
        for row in product(*self.choices.values()):
            values = dict(zip(self.choices, row, strict=True))
            if all(step(values) for step in self.steps):
                yield values

    def text(self):
        lines = []
        for name, (kind, domain) in self.variables.items():
            written = kind if domain is None else " union ".join(f"{a}..{b}" for a, b in domain)
            if kind == "set of int" and domain is not None:
                written = f"set of {written or '{}'}"
            lines.append(f"var {written}: {name}{' :: output_var' * (name in self.outputs)};")
        lines += [
            f"constraint {name}({', '.join(map(_text, arguments))});"
            for name, arguments in self.constraints
        ]
        return "\n".join([*lines, f"solve {self.sense} {self.objective or ''};"])

    def json(self):
        variables = {
            name: {"type": kind} | ({} if domain is None else {"domain": domain})
            for name, (kind, domain) in self.variables.items()
        }
        sections = {
            "variables": variables,
            "constraints": [{"id": name, "args": args} for name, args in self.constraints],
            "output": self.outputs,
            "solve": {"method": self.sense, "objective": self.objective},
        }
        return json.dumps(sections, default=lambda values: {"set": IntSet.of(values).ranges})


def _text(argument):
    if isinstance(argument, list):
        return f"[{', '.join(map(_text, argument))}]"
    if isinstance(argument, frozenset):
        return f"{{{', '.join(map(str, argument))}}}"
    return str(argument).lower()


def assert_solved_right(model, seed, same):
    """`same(found, exact)` compares two values. Gives the number of solutions, and the result."""
    expected = list(model.solutions())
    options = OPTIONS[seed // 2 % len(OPTIONS)]
    text = model.json() if seed % 2 else model.text()
    context = f"seed {seed}, {options}\n{model.text()}"
    try:
        search = Solve(text=text, check=True, all_solutions=True, work_limit=5, **options)
        found = list(search)
    except Exception as error:
        error.add_note(context)
        raise
    result = search.result
    rows = {tuple(values[name] for name in model.outputs) for values in expected}

    def matches(values):
        exact = [value for value in values if not isinstance(value, float)]
        return {row for row in by_exact[tuple(exact)] if all(map(same, values, row))}

    by_exact = defaultdict(list)
    for row in rows:
        by_exact[tuple(value for value in row if not isinstance(value, Fraction))].append(row)
    found = [tuple(_hashable(each.values[name]) for name in model.outputs) for each in found]
    assert all(map(matches, found)), context
    if not expected:
        assert result.status == Status.UNSATISFIABLE, context
    elif model.objective is None:
        assert set().union(*map(matches, found)) == rows, context
        assert len(set(found)) == len(found), context
        assert result.status == Status.ALL_SOLUTIONS, context
    else:
        best = (min if model.sense == "minimize" else max)(v[model.objective] for v in expected)
        stated = [result.objective, *map(result.statistics.get, ["objective", "objectiveBound"])]
        assert all(same(value, best) for value in stated), context
        assert result.status == Status.OPTIMAL, context
    return len(rows), result


def _hashable(value):
    return frozenset(value) if isinstance(value, set) else value
