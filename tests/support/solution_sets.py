"""The solutions of many small constraints, for the price of one run of the MiniZinc compiler.

Each constraint gets its own copy of the variables. The FlatZinc then falls into parts that share
no variable, and each part is solved inside the test's process.
"""

import re
from itertools import product

from tests.support.solving import solve

#: The variables that a constraint may name. `s` and `t` are optional, and -1 stands for absent.
DOMAINS = {
    **dict.fromkeys("wxyz", range(-1, 3)),
    **dict.fromkeys("de", range(3)),
    **dict.fromkeys("st", range(-1, 3)),
    **dict.fromkeys("pqr", range(2)),
}
NAME = re.compile(rf"\b[{''.join(DOMAINS)}]\b")
PRELUDE = """
    include "globals.mzn";
    include "nosets.mzn";
    array[1..0] of var 0..1: none;
    array[1..0] of var bool: no_bools;
    array[1..0] of var opt 0..1: no_options;
    array[1..0] of int: nothing = [];
    function array[int] of var int: at(int: base, array[int] of var int: xs) =
      array1d(base..base + length(xs) - 1, xs);
    function array[int] of var bool: at(int: base, array[int] of var bool: xs) =
      array1d(base..base + length(xs) - 1, xs);
    function array[int] of var opt int: at(int: base, array[int] of var opt int: xs) =
      array1d(base..base + length(xs) - 1, xs);
    function array[int] of int: at(int: base, array[int] of int: xs) =
      array1d(base..base + length(xs) - 1, xs);
"""
OURS = {"flags": (), "solver": "fzn-solver"}
#: The compiler half-reifies some formulas wrongly: see docs/constraints.md.
STANDARD = {"flags": ("-G", "std", "--no-half-reifications"), "solver": "gecode"}


def names_in(text):
    return sorted(set(NAME.findall(text)))


def assignments(names):
    return set(product(*(DOMAINS[name] for name in names)))


def _copy(k, names, constraint):
    lines, shown = [f"var bool: holds_{k};"], []
    for name in names:
        own, domain = f"{name}_{k}", DOMAINS[name]
        if name in "st":
            lines.append(f"var opt 0..2: {own};")
            shown.append(f"occurs({own}) * (deopt({own}) + 1) - 1")
        else:
            lines.append(f"var {'bool' if name in 'pqr' else f'{domain[0]}..2'}: {own};")
            shown.append(own)
    shown += [f"holds_{k}", f"spare_{k}"]
    body = re.sub(rf"{NAME.pattern}|\bholds\b", rf"\g<0>_{k}", constraint)
    # The spare variable keeps the row in the FlatZinc when the compiler fixes all the others.
    return f"""
        {" ".join(lines)} var 0..1: spare_{k};
        array[1..{len(shown)}] of var -1..2: row_{k} :: add_to_output;
        constraint row_{k} = [{", ".join(shown)}];
        constraint {body};
    """


def _parts(flatzinc):
    """The FlatZinc for each output array, in order."""
    lines = [line for line in flatzinc.splitlines() if line.startswith(("var", "array", "constr"))]
    declared = re.compile(r"(?:array \[\S+\] of )?var [^:]+: *(\w+)")
    groups = {match[1]: {match[1]} for line in lines if (match := declared.match(line))}
    owners = []
    for line in lines:
        names = [word for word in re.findall(r"\w+", line) if word in groups]
        owners.append(names[0] if names else None)
        for name in names[1:]:
            larger, smaller = sorted((groups[names[0]], groups[name]), key=len, reverse=True)
            larger |= smaller
            groups.update(dict.fromkeys(smaller, larger))
    rows = [groups[f"row_{k}"] for k in range(sum(name.startswith("row_") for name in groups))]
    claimed = set().union(*rows)
    for k, own in enumerate(rows):
        kept = [
            line if f" row_{k}:" in line else re.sub(r":: *output_(var|array\(.*?\))", "", line)
            for line, owner in zip(lines, owners, strict=True)
            if owner in own or owner not in claimed
        ]
        yield "\n".join([*kept, "solve satisfy;"])


def _all_rows(parts):
    results = [solve(part, check=True) for part in parts]
    assert all(result.is_exhausted for result in results)
    return [result.rows for result in results]


def solution_sets(minizinc, constraints, flags, solver, all_rows=_all_rows):
    """Takes pairs of names and a constraint on them, which may also name the Boolean `holds`.

    Gives a set of tuples for each: the values of the names, and then that of `holds`. A constraint
    that does not compile gives the compiler's message.
    """
    copies = (_copy(k, *pair) for k, pair in enumerate(constraints))
    compile_only = ("-c", "--output-fzn-to-stdout", "--no-output-ozn", "--output-mode", "dzn")
    run = minizinc(PRELUDE + "".join(copies), *flags, *compile_only, solver=solver, check=False)
    if not run.returncode and "bool_eq(false,true)" not in run.stdout:
        results = all_rows(_parts(run.stdout))
        assert len(results) == len(constraints)
        return [{row[:-1] for row in rows} for rows in results]
    if len(constraints) == 1:
        return [run.stderr if run.returncode else set()]
    middle = len(constraints) // 2
    halves = constraints[:middle], constraints[middle:]
    return [
        found for half in halves for found in solution_sets(minizinc, half, flags, solver, all_rows)
    ]
