"""Random MiniZinc models, with the assignments that each of their constraints allows."""

import itertools
import operator
import random

POINTS = list(itertools.product(range(4), repeat=4))
EVERYTHING = (1 << len(POINTS)) - 1
COMPARISONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, "!=": operator.ne}
COST = [3, 0, 2]
PREAMBLE = [
    *(f'include "{name}.mzn";' for name in ("all_different", "table", "cumulative", "circuit")),
    f"array[1..3] of int: cost = {COST};",
    "array[0..3] of var 0..3: x;",
    "predicate ladder(var int: a, int: top) = forall(k in 0..1)(a + x[k] <= top);",
]


def allowed(holds):
    return sum(1 << place for place, x in enumerate(POINTS) if holds(x))


def is_circuit(x):
    return len({0, x[0], x[x[0]], x[x[x[0]]]}) == 4 and x[x[x[x[0]]]] == 0


class RandomModel:
    """`members` maps (line, text, values of the loops) to a bit for each point that is allowed."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.lines, self.members = list(PREAMBLE), {}
        kinds = [self.plain, self.plain, self.loop, self.both, self.call, self.local, self.defined]
        while self.allowed_by(self.members) or self.random.random() < 0.5:
            self.lines.append(self.random.choice(kinds)())
        self.lines.append(self.random.choice(["solve satisfy;", "solve maximize sum(x);"]))
        self.text = "\n".join(self.lines)

    def allowed_by(self, members):
        points = EVERYTHING
        for member in members:
            points &= self.members[member]
        return points

    def smallest_drop(self):
        masks = self.members.values()
        return min(sum(not mask >> place & 1 for mask in masks) for place in range(len(POINTS)))

    def add(self, text, holds, *values):
        self.members[len(self.lines) + 1, text, values] = allowed(holds)

    def atom(self):
        """Small domains make the same one come up twice, and MiniZinc then shares it."""
        (i, j, k), c = self.random.sample(range(4), 3), self.random.randrange(4)
        name, op = self.random.choice(list(COMPARISONS.items()))
        a, b, d = f"x[{i}]", f"x[{j}]", f"x[{k}]"
        rows = self.random.sample(list(itertools.product(range(4), repeat=2)), 7)
        table = "|".join(f"{p}, {q}" for p, q in rows)
        return self.random.choice(
            [
                (f"{a} {name} {b}", lambda x: op(x[i], x[j])),
                (f"{a} {name} {b}", lambda x: op(x[i], x[j])),
                (f"{c} {name} {a}", lambda x: op(c, x[i])),
                (f"{a} * {b} {name} {d}", lambda x: op(x[i] * x[j], x[k])),
                (f"{c} {name} cost[{a}]", lambda x: x[i] > 0 and op(c, COST[x[i] - 1])),
                (f"{a} div {b} {name} {c}", lambda x: x[j] > 0 and op(x[i] // x[j], c)),
                (f"all_different([{a}, {b}, {d}])", lambda x: len({x[i], x[j], x[k]}) == 3),
                (f"table([{a}, {b}], [|{table}|])", lambda x: (x[i], x[j]) in rows),
                ("circuit(x)", is_circuit),
                (
                    f"cumulative([{a}, {b}, {d}], [2, 2, 2], [1, 1, 1], 2)",
                    lambda x: max(x[i], x[j], x[k]) - min(x[i], x[j], x[k]) >= 2,
                ),
            ]
        )

    def formula(self):
        (p, first), (q, second) = self.atom(), self.atom()
        return self.random.choice(
            [
                *[(p, first)] * 4,
                (f"not ({p})", lambda x: not first(x)),
                (f"{p} \\/ {q}", lambda x: first(x) or second(x)),
                (f"{p} -> {q}", lambda x: not first(x) or second(x)),
                (f"{p} <-> {q}", lambda x: first(x) == second(x)),
            ]
        )

    def plain(self):
        text, holds = self.formula()
        self.add(text, holds)
        return f"constraint {text};"

    def both(self):
        parts = dict([self.formula(), self.formula()])
        for text, holds in parts.items():
            self.add(text, holds)
        return "constraint " + " /\\ ".join(f"({text})" for text in parts) + ";"

    def loop(self):
        """The last pass may reach beyond the array."""
        name, op = self.random.choice(list(COMPARISONS.items()))
        text, last = f"x[i] {name} x[i + 1]", self.random.choice([1, 1, 2, 2, 2, 2, 3])
        for i in range(last + 1):
            self.add(text, lambda x, i=i: i < 3 and op(x[i], x[i + 1]), str(i))
        return f"constraint forall(i in 0..{last})({text});"

    def call(self):
        """Its argument may be undefined."""
        i, top = self.random.randrange(4), self.random.randint(2, 4)
        for k in range(2):
            self.add(
                "a + x[k] <= top", lambda x, k=k: x[i] > 0 and COST[x[i] - 1] + x[k] <= top, str(k)
            )
        return f"constraint ladder(cost[x[{i}]], {top});"

    def local(self):
        i, j = self.random.sample(range(4), 2)
        for k in (2, 3):
            self.add("t != x[k]", lambda x, k=k: x[k] != x[i] + x[j] <= 3, str(k))
        body = "forall(k in 2..3)(t != x[k])"
        return f"constraint let {{ var 0..3: t = x[{i}] + x[{j}] }} in {body};"

    def defined(self):
        (i, j), low = self.random.sample(range(4), 2), self.random.randint(1, 4)
        name, domain = f"sum{len(self.lines)}", f"{low}..{low + 2}"
        self.add(f"{name} in {domain}", lambda x: low <= x[i] + x[j] <= low + 2)
        return f"var {domain}: {name} = x[{i}] + x[{j}];"


def key_of(constraint):
    line = (constraint.caller or constraint).line
    return line, constraint.text, tuple(constraint.indices.values())
