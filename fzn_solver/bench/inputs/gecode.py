"""A fair Gecode.

Debian's Gecode 6.2.0 comes with a library older than MiniZinc's `fzn_` layout: it fails on
`include "globals.mzn"` and decomposes most globals. Its program knows each constraint as
`gecode_NAME` too, so a small library can reach them.
"""

import shutil
from dataclasses import replace
from pathlib import Path

from fzn_solver.bench.inputs.configurations import Configuration, library_folder
from fzn_solver.bench.inputs.predicates import predicate

REPAIR_NOTE = (
    'This Gecode\'s own library fails on include "globals.mzn" and decomposes most global '
    "constraints, so it ran with a repaired library that uses its native propagators."
)
FREE_SEARCH_NOTE = "Gecode 6.2 ignores -f: it follows the model's search annotation either way."

_FIXED_POSITIVE = "forall(k in index_set(b))(is_fixed(b[k]) /\\ lb(b[k]) > 0)"
_APART = "forall(j, k in index_set(a) where j < k)(a[j] + b[j] <= a[k] \\/ a[k] + b[k] <= a[j])"

# MiniZinc predicate, its argument types, Gecode's constraint, its argument types, and the
# body, in which the arguments are a, b, c... and @ is Gecode's constraint. No body: pass through.
_GLOBALS = [
    ("all_different_int", "V", "all_different_int", "V", ""),
    ("all_equal_int", "V", "all_equal_int", "V", ""),
    ("among", "vVs", "among", "vVs", ""),
    ("bin_packing_load", "VVI", "bin_packing_load", "VVIi", "@(a, b, c, min(index_set(a)))"),
    ("circuit", "V", "circuit", "iV",
     "let { int: o = min(index_set(a)) } in"
     " if o >= 0 then @(o, a) else @(0, [x - o | x in a]) endif"),
    ("count_eq", "Vvv", "count", "Vvv", ""),
    ("cumulative", "VVVv", "cumulatives", "VVVv", ""),
    ("decreasing_int", "V", "decreasing_int", "V", ""),
    ("diffn", "VVVV", "nooverlap", "VVVV", "@(a, c, b, d)"),
    ("disjunctive_strict", "VV", "schedule_unary", "VI",
     f"if {_FIXED_POSITIVE} then @(a, fix(b)) else forall(x in b)(x >= 0) /\\ {_APART} endif"),
    ("global_cardinality", "VIV", "global_cardinality", "VIV", ""),
    ("global_cardinality_closed", "VIV", "global_cardinality_closed", "VIV", ""),
    ("global_cardinality_low_up", "VIII", "global_cardinality_low_up", "VIII", ""),
    ("global_cardinality_low_up_closed", "VIII", "global_cardinality_low_up_closed", "VIII", ""),
    ("increasing_bool", "B", "increasing_bool", "B", ""),
    ("increasing_int", "V", "increasing_int", "V", ""),
    ("inverse", "VV", "inverse_offsets", "ViVi",
     "@([x - min(index_set(b)) | x in a], 0, [x - min(index_set(a)) | x in b], 0)"),
    ("lex_less_bool", "BB", "array_bool_lt", "BB", ""),
    ("lex_less_int", "VV", "array_int_lt", "VV", ""),
    ("lex_lesseq_bool", "BB", "array_bool_lq", "BB", ""),
    ("lex_lesseq_int", "VV", "array_int_lq", "VV", ""),
    ("member_int", "Vv", "member_int", "Vv", ""),
    ("nvalue", "vV", "nvalue", "vV", ""),
    ("regular", "ViiTis", "regular", "ViiIis", "@(a, b, c, array1d(d), e, f)"),
    ("sort", "VV", "sort", "VV", ""),
    ("table_int", "VT", "table_int", "VI", "@(a, array1d(b))"),
    ("value_precede_int", "iiV", "precede", "Vii", "@(c, a, b)"),
]  # fmt: skip


def is_gecode(configuration: Configuration) -> bool:
    return any(Path(program).name == "fzn-gecode" for program in configuration.command[:1])


def make_fair(configuration: Configuration, folder: Path) -> tuple[Configuration, tuple[str, ...]]:
    """The configuration to run, and what a reader should know. A repair goes into `folder`."""
    if not is_gecode(configuration):
        return configuration, ()
    notes = (FREE_SEARCH_NOTE,) if configuration.version.startswith("6.2") else ()
    packaged = library_folder(configuration)
    if packaged is None or not _predates_fzn_layout(packaged):
        return configuration, notes
    _write_library(packaged, folder)
    return replace(configuration, library=folder), (REPAIR_NOTE, *notes)


def _predates_fzn_layout(library: Path) -> bool:
    old, new = library / "all_different_int.mzn", library / "fzn_all_different_int.mzn"
    return old.exists() and not new.exists()


def _write_library(packaged: Path, library: Path) -> None:
    library.mkdir(parents=True, exist_ok=True)
    for file in (*packaged.glob("gecode.mzn"), *packaged.glob("redefinitions*.mzn")):
        shutil.copyfile(file, library / file.name)
    for name, codes, native, native_codes, body in _GLOBALS:
        body = body or f"@({', '.join('abcdef'[: len(codes)])})"
        (library / f"fzn_{name}.mzn").write_text(
            predicate(f"gecode_{native}", native_codes)
            + predicate(f"fzn_{name}", codes, body.replace("@", f"gecode_{native}"))
        )
