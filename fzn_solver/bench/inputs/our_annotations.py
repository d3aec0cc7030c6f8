"""Lets Gecode run a model that has our annotations, by mapping each to its nearest search."""

import shutil
from dataclasses import replace
from pathlib import Path

from fzn_solver.bench.inputs.configurations import Configuration, library_folder
from fzn_solver.bench.inputs.gecode import is_gecode

# A model that declares one of these itself does so for one dimension, and that goes first.
_DEFINITIONS = """
annotation random_order;
ann: dom_wdeg = dom_w_deg;

function ann: fzn_solver_nearest(array[$X] of var int: x, string: name) = int_search(
  array1d(x),
  if name = "lex" then input_order
  elseif name = "dom" \\/ name = "first_fail" then first_fail
  elseif name = "smallest" then smallest
  elseif name = "anti_first_fail" then anti_first_fail
  elseif name = "max_regret" then max_regret
  elseif name = "occurrence" then occurrence
  else dom_w_deg endif,
  indomain_min,
  complete
);

function ann: adaptive_search(array[$X] of var int: x, string: heuristic) =
  fzn_solver_nearest(x, heuristic);
function ann: perturbed_search(array[$X] of var int: x, string: heuristic, string: policy) =
  fzn_solver_nearest(x, heuristic);
function ann: bandit_search(array[$X] of var int: x, string: policy, string: pool) =
  fzn_solver_nearest(x, "dom_w_deg");
function ann: heuristic_search(array[$X] of var int: x) = fzn_solver_nearest(x, "smallest");
function ann: heuristic_search(array[$X] of var int: x, string: base) = fzn_solver_nearest(x, base);
function ann: heuristic_search(array[$X] of var int: x, string: base, int: depth) =
  fzn_solver_nearest(x, base);
"""


def with_our_annotations(configuration: Configuration, folder: Path) -> Configuration:
    """The library goes into `folder`, if it is not there yet. Other solvers are left alone."""
    library = library_folder(configuration) if is_gecode(configuration) else None
    if library is None or not library.is_dir():
        return configuration
    if library != folder:
        # File by file, as a copy of a read-only installation would be read-only too.
        for file in replace(configuration, library=library).library_files():
            copy = folder / file.relative_to(library)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
    folder.mkdir(parents=True, exist_ok=True)
    entry = folder / "solver_redefinitions.mzn"
    before = entry.read_bytes() if entry.exists() else b'include "../std/solver_redefinitions.mzn";'
    entry.write_bytes(before + _DEFINITIONS.encode())
    return replace(configuration, library=folder)
