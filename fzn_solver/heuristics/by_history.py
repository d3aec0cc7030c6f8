# cython: infer_types=True
"""The heuristics that score a variable by what happened to it at earlier nodes."""

import cython
from cython.cimports.fzn_solver.engine.base import Atom, Value, vector
from cython.cimports.fzn_solver.engine.brancher import ON_NODE
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.changes import Reductions
from cython.cimports.fzn_solver.heuristics.merit import MeritBrancher

from fzn_solver.heuristics.candidates import Candidates

ACTIVITY_DECAY = cython.declare(cython.double, 0.999)
CEILING = cython.declare(cython.double, 1e100)


@cython.cclass
class ByReductions(MeritBrancher):
    reductions: Reductions

    def __init__(self, candidates: Candidates, is_per_value: cython.bint) -> None:
        MeritBrancher.__init__(self, candidates, is_per_value)
        self.events = ON_NODE
        self.reductions = Reductions(self.count)


@cython.final
@cython.cclass
class Activity(ByReductions):
    """`activity` (Michel and Van Hentenryck, 2012): 1 more if a decision reduces it, else decay.

    The merits are the activities times `unit`, which grows instead of their decaying.
    """

    unit = cython.declare(cython.double, visibility="readonly")

    def __init__(self, candidates: Candidates) -> None:
        ByReductions.__init__(self, candidates, True)
        self.unit = 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_node(self, store: Store, branch: Atom, is_refutation: cython.bint) -> cython.void:
        if is_refutation:
            return
        self.unit /= ACTIVITY_DECAY
        self.reductions.gather(store, self.places)
        for i in range(self.reductions.found.size()):
            place = self.reductions.found[i]
            self.merits[place] = self.merits[place] / ACTIVITY_DECAY + self.unit
        if self.unit > CEILING:
            for place in range(self.count):
                self.merits[place] = self.merits[place] / CEILING if self.merits[place] > 1 else 0
            self.unit /= CEILING


@cython.final
@cython.cclass
class ConflictHistoryByVariable(ByReductions):
    """`chb` (Liang and others, 2016): reduced variables are rewarded for recent failures."""

    step: cython.double
    failures: Value
    last_failures: vector[Value]

    def __init__(self, candidates: Candidates) -> None:
        ByReductions.__init__(self, candidates, True)
        self.step = 0.4
        self.merits.assign(self.count, 0.05)
        self.last_failures.resize(self.count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_node(self, store: Store, branch: Atom, is_refutation: cython.bint) -> cython.void:
        worth: cython.double = 1 if store.failed else 0.9
        if store.failed:
            self.failures += 1
            self.step = max(0.06, self.step - 1e-6)
        self.reductions.gather(store, self.places)
        for i in range(self.reductions.found.size()):
            place = self.reductions.found[i]
            if store.failed:
                self.last_failures[place] = self.failures
            reward = worth / (self.failures - self.last_failures[place] + 1)
            self.merits[place] += self.step * (reward - self.merits[place])


@cython.final
@cython.cclass
class Impact(ByReductions):
    """`impact` (Refalo, 2004): the mean of 1 - after / before, for the product of the sizes."""

    trials: vector[cython.double]

    def __init__(self, candidates: Candidates) -> None:
        ByReductions.__init__(self, candidates, False)
        # One imagined failure each, so that every variable gets tried.
        self.merits.assign(self.count, 1)
        self.trials.assign(self.count, 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_node(self, store: Store, branch: Atom, is_refutation: cython.bint) -> cython.void:
        decided = self.place_of(store, branch.var)
        if is_refutation or decided < 0:
            return
        left: cython.double = 0
        if not store.failed:
            left = 1
            self.reductions.gather(store, self.places)
            for i in range(self.reductions.found.size()):
                place = self.reductions.found[i]
                x = self.candidates[place].var
                left = left * store.size(x) / self.reductions.size_before(store, place, x)
        self.trials[decided] += 1
        self.merits[decided] += (1 - left - self.merits[decided]) / self.trials[decided]


Record = cython.struct(failed=cython.double, tried=cython.double, last_failure=cython.double)


@cython.final
@cython.cclass
class FailureRate(MeritBrancher):
    """`frba` (Li, Yin and Li, 2021): failed / tried + 1 / (failures - last failure + 1)."""

    records: vector[Record]
    failures: cython.double
    is_stale: cython.bint

    def __init__(self, candidates: Candidates) -> None:
        MeritBrancher.__init__(self, candidates, True)
        self.events = ON_NODE
        self.records.assign(self.count, Record(1, 2, 0))
        self.is_stale = True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_node(self, store: Store, branch: Atom, is_refutation: cython.bint) -> cython.void:
        place = self.place_of(store, branch.var)
        if is_refutation or place < 0:
            return
        self.records[place].tried += 1
        if store.failed:
            self.failures += 1
            self.records[place].failed += 1
            self.records[place].last_failure = self.failures
            self.is_stale = True
        self.rate(place)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def refresh(self, store: Store) -> cython.void:
        if self.is_stale:
            self.is_stale = False
            for place in range(self.count):
                self.rate(place)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def rate(self, place: cython.int) -> cython.void:
        record = cython.address(self.records[place])
        age = self.failures - record.last_failure + 1
        self.merits[place] = (record.failed * age + record.tried) / (record.tried * age)
