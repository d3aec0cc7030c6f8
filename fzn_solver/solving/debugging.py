"""`--debug-solution`: a solve in which every step is checked against a known solution."""

import re
from collections.abc import Callable
from copy import copy
from pathlib import Path
from typing import TYPE_CHECKING

from fzn_solver.engine.outcome import Outcome
from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import InputError, SolverFault, Stopped
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Constraint
from fzn_solver.flatzinc.loading import as_plain_bytes
from fzn_solver.flatzinc.model import Model, Output
from fzn_solver.flatzinc.output import is_boolean
from fzn_solver.heuristics.by_domain import InputOrder
from fzn_solver.model.presolved import PresolvedModel
from fzn_solver.options.plan import Plan
from fzn_solver.options.settings import Settings
from fzn_solver.posting.network import Network
from fzn_solver.strategies.strategy import Context

if TYPE_CHECKING:
    from fzn_solver.flatzinc.translation.cells import Cell
    from fzn_solver.solving.portfolio import Portfolio
    from fzn_solver.solving.solver import Solver

_ASSIGNMENT = re.compile(r"^([^%=\n]+?)\s*=\s*(?:[^;\[]*\[)?([^;\]]*)[^;]*;", re.MULTILINE)
_WORDS = {"false": "0", "true": "1"}


def known_solution(
    source: Model,
    path: str,
    stop: StopFlag,
    make_solver: Callable[[Model, Settings, Context], "Solver | Portfolio"],
) -> list[int]:
    """The plain definitions vouch for it, so that it does not depend on the code under test."""
    plain = Settings(presolve=False, check=True)
    solver = make_solver(_with_given_values(source, path), plain, Context(stop, lambda _: None))
    for solution in solver.solutions():
        return solution.values
    if solver.is_exhausted:
        raise InputError(f"--debug-solution: {path} holds no solution")
    raise Stopped


def _with_given_values(model: Model, path: str) -> Model:
    """The model whose solutions, of all its variables, agree with the last one in the file."""
    try:
        text = as_plain_bytes(Path(path).read_bytes()).decode(errors="replace")
    except OSError as error:
        raise InputError(f"--debug-solution cannot read {path}: {error.strerror}") from None
    given = {name.strip(): values for name, values in _ASSIGNMENT.findall(text)}
    if model.outputs and not any(output.name in given for output in model.outputs):
        raise InputError(f"--debug-solution: {path} gives a value to none of the outputs")
    fixed = copy(model)
    fixed.constraints = [*model.constraints]
    for output in model.outputs:
        if output.name in given:
            fixed.constraints += _equalities(output, given[output.name])
    fixed.sense, fixed.objective, fixed.search = "satisfy", None, []
    fixed.outputs = [Output("all", [*model.variables])]
    return fixed


def _equalities(output: Output, text: str) -> list[Constraint]:
    if output.cells is not None:
        text = " ".join(map(str, _numbers(output.name, output.cells, text)))
    words = [_WORDS.get(word, word) for word in text.replace(",", " ").split()]
    if len(words) != len(output.operands) or not all(
        re.fullmatch(r"-?[0-9]{1,19}", word) and abs(int(word)) < 2**63 for word in words
    ):
        raise InputError(f"--debug-solution: {output.name} needs {len(output.operands)} values")
    return [
        Constraint("bool2int" if is_boolean(operand) else "int_eq", (operand, int(word)))
        for operand, word in zip(output.operands, words, strict=True)
    ]


def _numbers(name: str, cells: "list[Cell]", text: str) -> list[int]:
    """The values of the operands of some floats or sets."""
    words = re.findall(r"\{[^}]*\}|[^,\s]+", text)
    try:
        return [n for cell, word in zip(cells, words, strict=True) for n in cell.numbers(word)]
    except (ValueError, OverflowError):
        message = f"--debug-solution: {name} needs {len(cells)} values of its type and domain"
        raise InputError(message) from None


def checked_network(model: PresolvedModel, plan: Plan, stop: StopFlag) -> Network:
    """A twin of the network completes the solution, for the variables that posting adds."""
    network, twin = (Network(model, plan.engine, stop) for _ in range(2))
    for each in (network, twin):
        # The search would make these handles only after the twin has been completed.
        annotations = plan.annotations
        for phase in (*annotations.phases, annotations.relaxation, annotations.on_restart):
            for operand in phase.operands if phase else ():
                each.builder.view(operand)
    builder, handles = twin.builder, range(0, twin.builder.handle_count(), 2)
    for variable, value in zip(model.source.variables, model.known_solution or [], strict=True):
        if builder.is_posted(variable) and not builder.store.failed:
            x, scale, offset = builder.view(variable)
            builder.restrict(x, IntSet.of([(value - offset) // scale]))
    outcome = twin.search.run(InputOrder(((x, 1, 0) for x in handles), None))
    if outcome is Outcome.STOPPED:
        raise Stopped
    if outcome is not Outcome.SOLUTION:
        raise SolverFault("--debug-solution: the posted constraints reject the solution")
    solution = network.search.start_debugging()
    for x in handles:
        solution.define(x, builder.lb(x))
    return network
