# cython: infer_types=True
"""The heuristics that sum weights over a variable's live constraints."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, vector
from cython.cimports.fzn_solver.engine.brancher import ON_FAILURE, ON_RESTART
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.liveness import Death, Liveness
from cython.cimports.fzn_solver.heuristics.merit import MeritBrancher
from cython.cimports.libc.math import pow as power

from fzn_solver.heuristics.candidates import Candidates
from fzn_solver.options.plan import Chs

#: A conflict-history score this small no longer shows beside delta or any recent reward.
NEGLIGIBLE = cython.declare(cython.double, 1e-30)


@cython.cclass
class Degree(MeritBrancher):
    """With weights that stay at 1, `dom_ddeg` (Bessiere and Regin, 1996).

    A dead constraint is withdrawn only from its one open variable: no other is scored.
    """

    liveness: Liveness
    weights: vector[cython.double]  # by member
    is_withdrawn: vector[cython.char]
    deaths: vector[Death]
    death_count: Value

    def __init__(
        self,
        candidates: Candidates,
        liveness: Liveness,
        is_per_value: cython.bint = True,
        weight: cython.double = 1,
    ) -> None:
        MeritBrancher.__init__(self, candidates, is_per_value)
        self.liveness = liveness
        self.weights.resize(liveness.members.size())
        self.is_withdrawn.resize(liveness.members.size())
        for member in range(liveness.members.size()):
            self.add_to_member(member, weight)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def refresh(self, store: Store) -> cython.void:
        while self.deaths.size() > self.death_count:
            self.withdraw(self.deaths.back().survivor, False)
            self.deaths.pop_back()
        self.liveness.update(store)
        for rank in range(self.death_count, self.liveness.death_count):
            self.deaths.push_back(self.liveness.deaths[rank])
            self.withdraw(self.deaths.back().survivor, True)
        store.write(cython.address(self.death_count), self.deaths.size())

    @cython.final
    @cython.inline
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def withdraw(self, member: cython.int, is_withdrawn: cython.bint) -> cython.void:
        if member >= 0 and self.liveness.members[member].place >= 0:
            self.is_withdrawn[member] = is_withdrawn
            weight = -self.weights[member] if is_withdrawn else self.weights[member]
            self.merits[self.liveness.members[member].place] += weight

    @cython.final
    @cython.inline
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_to_member(self, member: cython.int, amount: cython.double) -> cython.void:
        place = self.liveness.members[member].place
        if place >= 0:
            self.weights[member] += amount
            if not self.is_withdrawn[member]:
                self.merits[place] += amount

    @cython.final
    @cython.inline
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_to_constraint(self, constraint: cython.int, amount: cython.double) -> cython.void:
        scope = cython.address(self.liveness.scopes[constraint])
        for member in range(scope.start, scope.end):
            self.add_to_member(member, amount)


@cython.final
@cython.cclass
class WeightedDegree(Degree):
    """`wdeg` and `dom_wdeg` (Boussemart and others, 2004): each failure adds 1."""

    def __init__(
        self, candidates: Candidates, liveness: Liveness, is_per_value: cython.bint
    ) -> None:
        Degree.__init__(self, candidates, liveness, is_per_value)
        self.events = ON_FAILURE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_failure(
        self, store: Store, blamed: cython.pointer[cython.int], count: cython.int
    ) -> cython.void:
        for i in range(count):
            self.add_to_constraint(blamed[i], 1)


@cython.final
@cython.cclass
class CurrentArityAndDomain(Degree):
    """`cacd` (Wattez and others, 2019): each open variable gets 1 / (open variables * its size)."""

    def __init__(self, candidates: Candidates, liveness: Liveness) -> None:
        Degree.__init__(self, candidates, liveness, False, 0)
        self.events = ON_FAILURE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_failure(
        self, store: Store, blamed: cython.pointer[cython.int], count: cython.int
    ) -> cython.void:
        members = self.liveness.members.data()
        emptied = store.meaning[store.conflict_atom.var].var >> 1
        for i in range(count):
            scope = self.liveness.scopes[blamed[i]]
            arity: cython.double = 0
            for member in range(scope.start, scope.end):
                variable = members[member].variable
                arity += variable == emptied or not store.is_fixed(2 * variable)
            for member in range(scope.start, scope.end):
                variable = members[member].variable
                if variable == emptied:
                    self.add_to_member(member, 1 / (arity * 0.5))
                elif members[member].place >= 0 and not store.is_fixed(2 * variable):
                    self.add_to_member(member, 1 / (arity * store.size(2 * variable)))


@cython.cclass
class Smoothed(Degree):
    """A weight is a constant plus a score. A restart fades a score by the age of its conflict."""

    smoothing: cython.double
    conflicts: Value
    # By constraint.
    learnt: vector[cython.double]
    last_conflicts: vector[Value]
    scored: vector[cython.int]  # those whose score is not 0

    def __init__(
        self,
        candidates: Candidates,
        liveness: Liveness,
        constant: cython.double,
        smoothing: cython.double,
    ) -> None:
        Degree.__init__(self, candidates, liveness, True, constant)
        self.events = ON_FAILURE | ON_RESTART
        self.smoothing = smoothing
        self.learnt.resize(liveness.scopes.size())
        self.last_conflicts.resize(liveness.scopes.size())

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_restart(self, store: Store) -> cython.void:
        if self.smoothing == 1:
            return
        kept: cython.int = 0
        for i in range(self.scored.size()):
            constraint = self.scored[i]
            age: cython.double = self.conflicts - self.last_conflicts[constraint]
            score = self.learnt[constraint] * power(self.smoothing, age)
            self.set_score(constraint, score if score > NEGLIGIBLE else 0)
            self.scored[kept] = constraint
            kept += score > NEGLIGIBLE
        self.scored.resize(kept)

    @cython.final
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def blame(self, constraint: cython.int, score: cython.double) -> cython.void:
        if self.learnt[constraint] == 0 and score != 0:
            self.scored.push_back(constraint)
        self.set_score(constraint, score)
        self.last_conflicts[constraint] = self.conflicts

    @cython.final
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def set_score(self, constraint: cython.int, score: cython.double) -> cython.void:
        self.add_to_constraint(constraint, score - self.learnt[constraint])
        self.learnt[constraint] = score


@cython.final
@cython.cclass
class SmoothedWeightedDegree(Smoothed):
    """`dom_wdeg_s`, the dom/wdeg+s of Habet and Terrioux (2019): failures fade as in `chs`."""

    def __init__(self, candidates: Candidates, liveness: Liveness, chs: Chs) -> None:
        Smoothed.__init__(self, candidates, liveness, 1, chs.smoothing)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_failure(
        self, store: Store, blamed: cython.pointer[cython.int], count: cython.int
    ) -> cython.void:
        for i in range(count):
            self.blame(blamed[i], self.learnt[blamed[i]] + 1)
        self.conflicts += 1


@cython.final
@cython.cclass
class ConflictHistory(Smoothed):
    """`chs` (Habet and Terrioux, 2019): a weight is delta plus q, a recency-weighted average.

    At a failure, q = (1 - step) q + step / (conflicts - last conflict + 1).
    """

    first_step: cython.double
    step_fall: cython.double
    least_step: cython.double
    resets_step: cython.bint
    step: cython.double

    def __init__(self, candidates: Candidates, liveness: Liveness, chs: Chs) -> None:
        Smoothed.__init__(self, candidates, liveness, chs.delta, chs.smoothing)
        self.step = self.first_step = chs.step
        self.step_fall = chs.step_fall
        self.least_step = chs.least_step
        self.resets_step = chs.resets_step

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_failure(
        self, store: Store, blamed: cython.pointer[cython.int], count: cython.int
    ) -> cython.void:
        for i in range(count):
            constraint = blamed[i]
            reward = 1.0 / (self.conflicts - self.last_conflicts[constraint] + 1)
            self.blame(constraint, (1 - self.step) * self.learnt[constraint] + self.step * reward)
        self.conflicts += 1
        self.step = max(self.least_step, self.step - self.step_fall)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_restart(self, store: Store) -> cython.void:
        if self.resets_step:
            self.step = self.first_step
        Smoothed.on_restart(self, store)
