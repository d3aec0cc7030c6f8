"""The MiniZinc library of the front end in `bench/cpsat/`."""

from pathlib import Path

from fzn_solver.bench.cpsat.model import RELATIONS
from fzn_solver.bench.inputs.predicates import predicate

_PRESENT, _ALL = "[occurs(x) | x in a], [deopt(x) | x in a]", "[true | x in a], a"
_ONES, _FIRST = "[1 | x in a], 1", "min(index_set(a))"
_SOLID = "[c[k] > 0 /\\ d[k] > 0 | k in index_set(c)]"

# MiniZinc predicate, its argument types, the front end's constraint, its argument types, and the
# body, in which the arguments are a, b, c... and @ is the front end's constraint.
_GLOBALS = [
    ("all_different_int", "V", "all_different", "V", "@(a)"),
    ("circuit", "V", "circuit", "Vii", f"if length(a) = 0 then true else @(a, {_FIRST}, 0) endif"),
    ("subcircuit", "V", "circuit", "Vii",
     f"if length(a) = 0 then true else @(a, {_FIRST}, 1) endif"),
    ("cumulative", "VVVv", "cumulative", "BVVVv", f"@({_ALL}, b, c, d)"),
    ("cumulative_opt", "OVVv", "cumulative", "BVVVv", f"@({_PRESENT}, b, c, d)"),
    ("disjunctive", "VV", "cumulative", "BVVVv", f"@({_ALL}, b, {_ONES})"),
    ("disjunctive_opt", "OV", "cumulative", "BVVVv", f"@({_PRESENT}, b, {_ONES})"),
    ("disjunctive_strict", "VV", "no_overlap", "BVV", f"@({_ALL}, b)"),
    ("disjunctive_strict_opt", "OV", "no_overlap", "BVV", f"@({_PRESENT}, b)"),
    ("diffn", "VVVV", "diffn", "BVVVV", f"@({_ALL}, b, c, d)"),
    ("diffn_nonstrict", "VVVV", "diffn", "BVVVV", f"@({_SOLID}, a, b, c, d)"),
    ("inverse", "VV", "inverse", "VV",
     "if length(a) != length(b) then false else"
     f" @([x - min(index_set(b)) + 1 | x in a], [x - {_FIRST} + 1 | x in b]) endif"),
    ("regular", "ViiTis", "regular", "ViIis", "@(a, c, array1d(d), e, f)"),
    ("table_int", "VT", "table", "VI", "@(a, array1d(b))"),
    ("table_bool", "BU", "table", "VI",
     "@([bool2int(x) | x in a], [bool2int(x) | x in array1d(b)])"),
]  # fmt: skip
#: Before this, MiniZinc half-reifies some sums wrongly.
_SOUND_HALF_REIFICATION = (2, 8, 4)


def write_library(folder: Path, minizinc_version: tuple[int, ...]) -> None:
    files = {
        "redefinitions.mzn": _basics(minizinc_version >= _SOUND_HALF_REIFICATION),
        "redefinitions-2.0.mzn": _extrema(),
        "redefinitions-2.0.2.mzn": _elements(),
    }
    for name, codes, native, _, body in _GLOBALS:
        call = body.replace("@", f"cpsat_{native}")
        files[f"fzn_{name}.mzn"] = [predicate(f"fzn_{name}", codes, call)]
    folder.mkdir(parents=True, exist_ok=True)
    for name, items in files.items():
        (folder / name).write_text("".join(items), "utf-8")


def _basics(half_reifies: bool) -> list[str]:
    items = ['include "nosets.mzn";\n', predicate("set_in_imp", "vsb")]
    if half_reifies:
        items += [predicate(f"int_{relation}_imp", "vvb") for relation in RELATIONS]
        items += [predicate(f"int_lin_{relation}_imp", "IVib") for relation in RELATIONS]
    return items + sorted({predicate(f"cpsat_{row[2]}", row[3]) for row in _GLOBALS})


def _extrema() -> list[str]:
    items = [predicate("bool_clause_reif", "BBb")]
    for end in ("maximum", "minimum"):
        items += [predicate(f"array_int_{end}", "vV"), predicate(f"array_float_{end}", "fF")]
    return items


def _elements() -> list[str]:
    """The file that it replaces also defines the last two."""
    shifted = "a - min(index_set(b)) + 1, array1d(b), c"
    kinds = [
        ("int", "vVv", "cpsat_element(a, b, c, min(index_set(b)))"),
        ("bool", "vBb", "cpsat_bool_element(a, b, c, min(index_set(b)))"),
        ("float", "vFf", ""),
        ("set", "vSz", f"array_var_set_element({shifted})"),
    ]
    return [
        predicate("cpsat_element", "vVvi"),
        predicate("cpsat_bool_element", "vBbi"),
        *(predicate(f"array_var_{kind}_element_nonshifted", *rest) for kind, *rest in kinds),
        predicate("symmetry_breaking_constraint", "b", "a"),
        predicate("redundant_constraint", "b", "a"),
    ]
