"""Half reification: it is used where it is safe, and nested formulas keep their solutions."""

import random

import pytest

from tests.support.seeds import seeds
from tests.support.solution_sets import OURS, assignments, solution_sets

#: Pairs of MiniZinc and Python, about the integers A, B and C and the constant K.
ATOMS = [
    *[(f"A {op} {other}",) * 2 for op in ("==", "!=", "<", "<=") for other in ("B", "K")],
    *[(f"A + 2 * B {op} C + K",) * 2 for op in ("==", "!=", "<=", ">")],
    ("A in {-1, 1}", "A in {-1, 1}"),
    ("[B, 1][A] <= C", "A in (1, 2) and [B, 1][A - 1] <= C"),
    ("p", "p"),
]
#: The same, about the formulas P, Q and R.
CONNECTIVES = [
    ("P /\\ Q", "P and Q"),
    ("P \\/ Q \\/ R", "P or Q or R"),
    ("P -> Q", "not P or Q"),
    ("not P", "not P"),
    ("P <-> Q", "P == Q"),
    ("if P then Q else R endif", "Q if P else R"),
]
#: Some version of MiniZinc takes a polarity in each of these for what it is not.
TRAPS = [
    ("P + Q + R >= 2", "P + Q + R >= 2"),
    ("sum([P, Q]) <= 1", "P + Q <= 1"),
    ("abs(P - 1) >= 1", "not P"),
    ("abs(P + Q - 2) <= 0", "P and Q"),
    ("P * z >= 0", "P * z >= 0"),
    ("xorall([P, Q])", "P != Q"),
    ("iffall([P, Q])", "P == Q"),
    ("nvalue(2, [P + 0, Q + 0])", "P != Q"),
    ("increasing([P, Q])", "P <= Q"),
    ("lex_greater([P, Q], [Q, P])", "P > Q"),
    ("all_different([P, Q])", "P != Q"),
]
#: Before this, the compiler half-reifies clauses, and no library can stop it.
WHOLE_CLAUSES = (2, 9, 6)


def filled(pair, **parts):
    """Each part is a pair too."""
    return tuple(
        "(" + text.translate({ord(name): part[side] for name, part in parts.items()}) + ")"
        for side, text in enumerate(pair)
    )


def random_formula(rng, depth, earlier, has_whole_clauses):
    """Subformulas recur in other polarities, which is where half reification can go wrong."""
    if earlier and depth and rng.random() < 0.2:
        return rng.choice(earlier)
    if depth == 0:
        values = [*rng.sample("xyz", 3), str(rng.randint(-1, 2))]
        parts = {name: (value, value) for name, value in zip("ABCK", values, strict=True)}
        form = rng.choice(ATOMS)
    else:
        form = rng.choice(TRAPS if rng.random() < 0.3 else CONNECTIVES)
        below = 1 if form in TRAPS and not has_whole_clauses else depth
        parts = {
            name: random_formula(rng, rng.randrange(below), earlier, has_whole_clauses)
            for name in "PQR"
        }
    earlier.append(filled(form, **parts))
    return earlier[-1]


def assert_as_brute_force(minizinc, formulas):
    found = solution_sets(minizinc, [(list("pxyz"), text) for text, _ in formulas], **OURS)
    for (text, python), rows in zip(formulas, found, strict=True):
        is_true = eval(f"lambda p, x, y, z, holds: {python}")
        every = [(*row, holds) for row in assignments("pxyz") for holds in (0, 1)]
        assert rows == {row for row in every if is_true(*row)}, text


@pytest.mark.parametrize("seed", seeds(4))
def test_random_formulas(minizinc, minizinc_version, seed):
    rng = random.Random(seed)
    formulas = []
    for _ in range(30):
        earlier = []
        parts = {
            name: random_formula(rng, 3, earlier, minizinc_version >= WHOLE_CLAUSES)
            for name in "PQ"
        }
        formulas.append(filled(("holds -> (P \\/ Q)", "not holds or P or Q"), **parts))
    assert_as_brute_force(minizinc, formulas)


@pytest.mark.parametrize(
    "context", [("P", "P"), ("holds -> P", "not holds or P"), ("P -> holds", "not P or holds")]
)
def test_formulas_that_mislead_the_compiler(minizinc, minizinc_version, context):
    operands = [{"P": ("(x < y)",) * 2, "Q": ("(y < z)",) * 2, "R": ("(x == z)",) * 2}]
    if minizinc_version >= WHOLE_CLAUSES:
        operands.append({**operands[0], "P": ("(x < y \\/ z = 1)", "(x < y or z == 1)")})
    formulas = [filled(context, P=filled(trap, **parts)) for trap in TRAPS for parts in operands]
    assert_as_brute_force(minizinc, formulas)


def test_the_version_decides_whether_comparisons_are_half_reified(minizinc, minizinc_version):
    model = """
        var 0..9: x; var 0..9: y; var 0..9: z;
        constraint x + 2 <= y \\/ y = z \\/ x + y != z \\/ z <= 3;
    """
    flat = minizinc(model, "-c", "--output-fzn-to-stdout", "--no-output-ozn").stdout
    lines = [line for line in flat.splitlines() if line.startswith("constraint")]
    halves = 3 if minizinc_version >= (2, 8, 4) else 0
    assert sum("_implied(" in line for line in lines) == halves
    assert sum("_reif(" in line for line in lines) == 4 - halves
