"""Writing MiniZinc predicates for a rival's library, with a letter for each argument's type."""

_TYPES = {
    "V": "array[int] of var int",
    "B": "array[int] of var bool",
    "I": "array[int] of int",
    "O": "array[int] of var opt int",
    "F": "array[int] of var float",
    "S": "array[int] of var set of int",
    "T": "array[int,int] of int",
    "U": "array[int,int] of bool",
    "v": "var int",
    "b": "var bool",
    "f": "var float",
    "z": "var set of int",
    "i": "int",
    "s": "set of int",
}


def predicate(name: str, codes: str, body: str = "") -> str:
    """The arguments are named a, b, c... With no body it is the solver's own."""
    pairs = zip(codes, "abcdef", strict=False)
    head = f"predicate {name}({', '.join(f'{_TYPES[code]}: {letter}' for code, letter in pairs)})"
    return f"{head} =\n  {body};\n" if body else f"{head};\n"
