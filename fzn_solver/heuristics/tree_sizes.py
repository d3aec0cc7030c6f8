# cython: infer_types=True
"""Measures of one run's search tree, from which rewards are made. All are natural logarithms.

Domains count with the sizes that they had before the search.
"""

from collections.abc import Iterable

import cython
from cython.cimports.fzn_solver.engine.base import Atom, Value, vector
from cython.cimports.fzn_solver.engine.brancher import ON_NODE, ON_RESTART, Observer
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.changes import Fixings
from cython.cimports.libc.math import INFINITY, exp, log, log1p

#: The trail keeps integers, so sums of logarithms are kept in units of this.
UNIT = cython.declare(cython.double, 2.0**-30)


@cython.final
@cython.cclass
class SelectedSpace(Observer):
    """The product of the sizes of the variables that the run has decided on."""

    log_size = cython.declare(cython.double, visibility="readonly")
    run: Value
    # By variable.
    log_sizes: vector[cython.double]
    selected_in: vector[Value]

    def __init__(self, store: Store) -> None:
        self.events = ON_NODE | ON_RESTART
        self.run = 1
        for x in range(0, store.handle_count(), 2):
            self.log_sizes.push_back(log(store.size(x)))
        self.selected_in.resize(self.log_sizes.size())

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_restart(self, store: Store) -> cython.void:
        self.run += 1
        self.log_size = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_node(self, store: Store, branch: Atom, is_refutation: cython.bint) -> cython.void:
        variable = store.meaning[branch.var].var >> 1
        is_late: cython.bint = variable >= self.selected_in.size()
        if not (is_refutation or is_late) and self.selected_in[variable] != self.run:
            self.selected_in[variable] = self.run
            self.log_size += self.log_sizes[variable]


@cython.final
@cython.cclass
class PrunedSpace(Observer):
    """The sum, over the run's dead ends, of the product of the sizes of their open variables.

    A dead end is a node whose decision fails, and then the branch that follows it too.
    """

    log_size = cython.declare(cython.double, visibility="readonly")
    log_whole = cython.declare(cython.double, visibility="readonly")
    fixings: Fixings
    units: vector[Value]  # by variable: the logarithm of its size
    fixed_units: Value
    has_failed_decision: cython.bint
    log_open: cython.double  # where that decision was made

    def __init__(self, store: Store, handles: Iterable[int]) -> None:
        self.events = ON_NODE | ON_RESTART
        self.log_size = -INFINITY
        self.fixings = Fixings(store)
        self.units.resize(store.handle_count() >> 1)
        variable: cython.int
        for variable in sorted({x >> 1 for x in handles}):
            self.fixings.watch(variable)
            self.units[variable] = cython.cast(Value, log(store.size(2 * variable)) / UNIT)
            self.log_whole += UNIT * self.units[variable]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_restart(self, store: Store) -> cython.void:
        self.log_size = -INFINITY
        self.has_failed_decision = False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_node(self, store: Store, branch: Atom, is_refutation: cython.bint) -> cython.void:
        if not store.failed:
            self.count_fixed(store)
        elif not is_refutation:
            self.log_open = self.log_whole - UNIT * self.fixed_units
        elif self.has_failed_decision:
            larger: cython.double = max(self.log_size, self.log_open)
            self.log_size = larger + log1p(exp(min(self.log_size, self.log_open) - larger))
        self.has_failed_decision = store.failed and not is_refutation

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def count_fixed(self, store: Store) -> cython.void:
        total: Value = 0 if self.fixings.gather(store) else self.fixed_units
        for i in range(self.fixings.found.size()):
            total += self.units[self.fixings.found[i]]
        store.write(cython.address(self.fixed_units), total)
