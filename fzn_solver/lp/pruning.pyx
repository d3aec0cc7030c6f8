"""Propagates one aggregated row once: a conflict, the objective's bound, and reduced-cost fixing.

The row is never posted. What its reasons need is kept on a stack until the search backtracks.
"""

cimport cython

from fzn_solver.engine.base cimport LAZY, Reason, at_least, at_most, make_reason, negation
from fzn_solver.engine.domains cimport FILTER_STEPS
from fzn_solver.lp.matrix cimport AUXILIARY, INDICATOR, INTEGER, Column, magnitude

cdef extern from "<algorithm>" namespace "std" nogil:
    void sort(Premise* first, Premise* last, bint (*is_before)(Premise&, Premise&) noexcept nogil)


@cython.final
cdef class Pruner:
    def __init__(self, Matrix matrix not None, int propagator):
        self.matrix, self.propagator = matrix, propagator

    cdef bint prune(self, Aggregate row) noexcept nogil:
        """Under the matrix's bounds, which must all be true. False at a conflict."""
        cdef Value* low = self.matrix.low.data()
        cdef Value* high = self.matrix.high.data()
        cdef Wide slack = row.limit, a
        cdef int k, column, proof = -1
        cdef Column* info
        cdef Pruning pruning = Pruning(0, 0, -1, 0)
        cdef Atom atom
        for k in range(<int>row.columns.size()):
            column = row.columns[k]
            a = row.coefficients[column]
            slack -= a * (low[column] if a > 0 else high[column])
        self.matrix.steps += 12 * row.columns.size()
        if slack < 0:
            return self.matrix.store.fail(reason_for(self, row, slack, &proof, pruning))
        for k in range(<int>row.columns.size()):
            column = row.columns[k]
            if low[column] == high[column]:
                continue
            a, info = row.coefficients[column], &self.matrix.columns[column]
            if magnitude(a) * (<Wide>high[column] - low[column]) <= slack or info.kind == AUXILIARY:
                continue
            pruning = Pruning(magnitude(a), low[column] if a > 0 else -high[column], -1, 0)
            if info.kind == INDICATOR:
                atom = negation(info.atom) if a > 0 else info.atom
            else:
                pruning.handle = info.atom.var ^ (a < 0)
                atom = at_most(pruning.handle, <Value>(pruning.least + slack // pruning.weight))
            self.matrix.steps += 40
            if not self.matrix.store.impose(atom, reason_for(self, row, slack, &proof, pruning)):
                return False
        return True

    cdef void explain(self, int payload) noexcept nogil:
        """What is spare drops the premises that add least, and then weakens an integer's."""
        cdef Pruning* pruning = &self.prunings[payload]
        cdef Proof* proof = &self.proofs[pruning.proof]
        cdef Premise* premise
        cdef Wide steps = 1, spare
        cdef Value weaker
        cdef int k
        if pruning.handle >= 0:
            steps = <Wide>self.matrix.store.wanted_ub(pruning.handle) + 1 - pruning.least
        spare = pruning.weight * steps - proof.slack - 1
        if not proof.is_sorted:
            proof.is_sorted = True
            sort(self.premises.data() + proof.first, self.premises.data() + proof.end, adds_less)
            self.matrix.store.tick(FILTER_STEPS, 12 * (proof.end - proof.first))
        self.matrix.store.tick(FILTER_STEPS, proof.end - proof.first)
        for k in range(proof.first, proof.end):
            premise = &self.premises[k]
            if premise.atom.var == pruning.handle and premise.weight:
                # Whatever its own bound was, the term would be past it.
                continue
            if premise.gain <= spare:
                spare -= premise.gain
            elif premise.weight and premise.weight <= spare:
                steps = spare // premise.weight
                spare -= steps * premise.weight
                weaker = <Value>(premise.atom.value - steps)
                self.matrix.store.because_at_least(premise.atom.var, weaker)
            else:
                self.matrix.store.because(premise.atom)


cdef bint adds_less(Premise& a, Premise& b) noexcept nogil:
    if a.gain != b.gain:
        return a.gain < b.gain
    return a.atom.var < b.atom.var or (a.atom.var == b.atom.var and a.atom.value < b.atom.value)


cdef Reason reason_for(
    Pruner self, Aggregate row, Wide slack, int* proof, Pruning pruning
) noexcept nogil:
    if not self.matrix.store.learning:
        return make_reason(LAZY, self.propagator, 0)
    if proof[0] < 0:
        proof[0] = self.proof_count
        keep_proof(self, row, slack)
    pruning.proof = proof[0]
    self.prunings.resize(self.pruning_count)
    self.prunings.push_back(pruning)
    if self.matrix.store.level:
        self.matrix.store.write(&self.pruning_count, self.prunings.size())
    return make_reason(LAZY, self.propagator, self.prunings.size() - 1)


cdef void keep_proof(Pruner self, Aggregate row, Wide slack) noexcept nogil:
    cdef int k, column, first
    cdef Column* info
    cdef Wide a, rise
    cdef Value bound
    cdef Atom atom
    self.proofs.resize(self.proof_count)
    first = 0 if self.proofs.empty() else self.proofs.back().end
    self.premises.resize(first)
    for k in range(<int>row.columns.size()):
        column = row.columns[k]
        a, info = row.coefficients[column], &self.matrix.columns[column]
        if a > 0:
            rise = <Wide>self.matrix.low[column] - info.root_low
        else:
            rise = <Wide>info.root_high - self.matrix.high[column]
        if a == 0 or rise == 0:
            continue
        if info.kind == INTEGER:
            bound = self.matrix.low[column] if a > 0 else -self.matrix.high[column]
            atom = at_least(info.atom.var ^ (a < 0), bound)
            self.premises.push_back(Premise(magnitude(a) * rise, magnitude(a), atom))
        else:
            atom = info.atom if a > 0 else negation(info.atom)
            self.premises.push_back(Premise(magnitude(a), 0, atom))
    self.matrix.steps += 8 * row.columns.size() + 10 * (self.premises.size() - first)
    self.proofs.push_back(Proof(slack, first, self.premises.size(), False))
    if self.matrix.store.level:
        self.matrix.store.write(&self.proof_count, self.proofs.size())
