"""Clique cuts: of forms that exclude each other in pairs, at most one is 1."""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from fzn_solver.lp.matrix cimport ENDLESS, Column, Row, magnitude
from fzn_solver.engine.base cimport Wide


@cython.final
cdef class Cliques:
    def __init__(self, Matrix matrix not None):
        cdef int place
        cdef Row* row
        self.matrix = matrix
        self.groups_of.resize(2 * matrix.columns.size())
        self.seen.resize(2 * matrix.columns.size())
        for place in range(<int>matrix.rows.size()):
            row = &matrix.rows[place]
            read_group(self, row, 1, row.high)
            if row.low > -ENDLESS:
                read_group(self, row, -1, -row.low)
        matrix.steps += 40 * matrix.nonzeros

    cdef void separate(self, double* values, Value last_step) noexcept nogil:
        """Greedily, from each form above zero that no cut of this round has yet."""
        cdef vector[pair[double, int]] candidates
        cdef vector[int] neighbours, clique
        cdef vector[char] is_used
        cdef int k, i, form, chosen, kept
        cdef double total, most
        is_used.resize(self.seen.size())
        for k in range(2 * <int>self.matrix.open_columns.size()):
            form = 2 * self.matrix.open_columns[k >> 1] + (k & 1)
            total = value_of(values, form)
            if is_used[form] or self.groups_of[form].size() < 2 or total < 0.01:
                continue
            if self.matrix.steps > last_step:
                return
            neighbours.clear()
            mark_neighbours(self, form, &neighbours)
            most = total
            for i in range(<int>neighbours.size()):
                most += value_of(values, neighbours[i])
            if most < 1.02 or total > 0.99 and most < 1.5:
                continue
            candidates.clear()
            for i in range(<int>neighbours.size()):
                # Of equals, one that no cut has yet.
                candidates.push_back(pair[double, int](
                    1e-4 * is_used[neighbours[i]] - value_of(values, neighbours[i]), neighbours[i]
                ))
            sort(candidates.data(), candidates.data() + candidates.size())
            self.matrix.steps += 50 * candidates.size()
            clique.assign(1, form)
            while not candidates.empty() and (total > 1.02 or candidates[0].first < -1e-3):
                chosen, kept = candidates[0].second, 0
                clique.push_back(chosen)
                total += value_of(values, chosen)
                mark_neighbours(self, chosen, NULL)
                for i in range(1, <int>candidates.size()):
                    if self.seen[candidates[i].second] == self.visit:
                        candidates[kept] = candidates[i]
                        kept += 1
                candidates.resize(kept)
            if total > 1.02 and clique.size() > 2:
                for i in range(<int>clique.size()):
                    is_used[clique[i]] = True
                    self.matrix.take(1, clique[i])
                self.matrix.close(-ENDLESS, 1, True)


cdef inline double value_of(double* values, int form) noexcept nogil:
    cdef double value = values[form >> 1]
    if not 0 <= value <= 1:
        value = value > 1
    return 1 - value if form & 1 else value


cdef void read_group(Cliques self, Row* row, int sign, Wide room) noexcept:
    """The binary terms that each take more than half of the row's room."""
    cdef vector[int] group
    cdef Column* info
    cdef Wide a
    cdef int k
    for k in range(<int>row.terms.size()):
        a, info = sign * row.terms[k].coefficient, &self.matrix.columns[row.terms[k].column]
        room -= a * (info.root_low if a > 0 else info.root_high)
    for k in range(<int>row.terms.size()):
        a = sign * row.terms[k].coefficient
        if self.matrix.is_binary(row.terms[k].column) and 2 * magnitude(a) > room:
            group.push_back(2 * row.terms[k].column + (a < 0))
    if group.size() > 1:
        for k in range(<int>group.size()):
            self.groups_of[group[k]].push_back(self.groups.size())
        self.groups.push_back(group)


cdef void mark_neighbours(Cliques self, int form, vector[int]* found) noexcept nogil:
    cdef vector[int]* group
    cdef int k, i
    self.visit += 1
    self.seen[form] = self.visit
    for k in range(<int>self.groups_of[form].size()):
        group = &self.groups[self.groups_of[form][k]]
        self.matrix.steps += 8 + 2 * group.size()
        for i in range(<int>group.size()):
            if self.seen[group[0][i]] != self.visit:
                self.seen[group[0][i]] = self.visit
                if found != NULL:
                    found.push_back(group[0][i])
