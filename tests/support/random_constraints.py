"""Random calls of the builtins, with constants, repeated variables and empty arrays."""

from fzn_solver.flatzinc.intset import IntSet

#: One letter an argument: `i` and `b` are an integer and a Boolean operand, `k` a constant and
#: `s` a set; `I`, `B`, `K` and `T` are arrays of integer operands, Boolean operands, integers
#: and Booleans; `N` is `I` but never empty; `w` is the width of the array that follows.
_RELATIONS = {
    **dict.fromkeys(["int_eq", "int_ne", "int_le", "int_lt"], "ii"),
    **dict.fromkeys(["int_lin_eq", "int_lin_ne", "int_lin_le"], "KIk"),
    "set_in": "is",
    "bool_clause": "BB",
}
SIGNATURES = {
    **_RELATIONS,
    **{f"{name}_reif": letters + "b" for name, letters in _RELATIONS.items()},
    **{f"{name}_imp": letters + "b" for name, letters in _RELATIONS.items()},
    **dict.fromkeys(["int_plus", "int_times", "int_div", "int_mod", "int_pow"], "iii"),
    **dict.fromkeys(["int_min", "int_max"], "iii"),
    "int_abs": "ii",
    **dict.fromkeys(["array_int_maximum", "array_int_minimum"], "iN"),
    **dict.fromkeys(["bool_eq", "bool_le", "bool_lt", "bool_not"], "bb"),
    **dict.fromkeys(["bool_eq_reif", "bool_le_reif", "bool_lt_reif"], "bbb"),
    **dict.fromkeys(["bool_and", "bool_or", "bool_xor"], "bbb"),
    **dict.fromkeys(["array_bool_and", "array_bool_or"], "Bb"),
    **dict.fromkeys(["array_bool_and_imp", "array_bool_or_imp"], "Bb"),
    "array_bool_xor": "B",
    "bool2int": "bi",
    "bool_lin_eq": "KBi",
    "bool_lin_le": "KBk",
    "array_int_element": "iKi",
    "array_bool_element": "iTb",
    "array_var_int_element": "iIi",
    "array_var_bool_element": "iBb",
    "fzn_solver_element": "ikIi",
    "fzn_solver_bool_element": "ikBb",
    "fzn_solver_element2d": "ikikwIi",
    "fzn_solver_bool_element2d": "ikikwBb",
}


def random_arguments(rng, name, variables):
    """Arguments for the named builtin, drawn from these variables and from small constants."""
    integers = [variable for variable in variables if not variable.is_bool]
    booleans = [variable for variable in variables if variable.is_bool]
    letters = SIGNATURES[name]
    width = rng.randint(1, 3)
    length = width * rng.randint(1, 3) if "w" in letters else rng.choice([0, 1, 2, 2, 3, 3, 4, 5])

    def operand(pool, constant):
        return rng.choice(pool) if pool and rng.random() < 0.85 else constant

    def array(letter, size):
        return [makers[letter]() for _ in range(size)]

    makers = {
        "k": lambda: rng.randint(-3, 3),
        "t": lambda: rng.random() < 0.5,
        "w": lambda: width,
        "s": lambda: IntSet.of(rng.sample(range(-4, 6), rng.randint(0, 6))),
        "i": lambda: operand(integers, makers["k"]()),
        "b": lambda: operand(booleans, makers["t"]()),
        "K": lambda: array("k", length),
        "T": lambda: array("t", length),
        "I": lambda: array("i", length),
        "N": lambda: array("i", max(length, 1)),
        "B": lambda: array("b", rng.randint(0, 3) if letters.startswith("BB") else length),
    }
    return [makers[letter]() for letter in letters]
