cimport cython

from fzn_solver.engine.base cimport Value, Word, vector


# A key stands for one value of one column. Keys ascend by column, then by value.
@cython.final
cdef class TableRows:
    cdef int count
    cdef int arity
    cdef int words
    cdef vector[int] keys  # by cell
    cdef vector[int] first_keys  # by column, and one more
    cdef vector[Value] values  # by key
    cdef vector[int] listed  # the rows of each key in turn
    cdef vector[long] list_starts  # by key, and one more
    cdef vector[Word] bits
    cdef vector[long] bit_starts  # by key; -1 if its rows are only listed

    cdef inline long rows_between(self, int first_key, int last_key) noexcept nogil:
        return self.list_starts[last_key + 1] - self.list_starts[first_key]

    cdef inline void mark_listed(self, int first_key, int last_key, Word* mask) noexcept nogil:
        cdef long i
        for i in range(self.list_starts[first_key], self.list_starts[last_key + 1]):
            mask[self.listed[i] >> 6] |= 1ULL << (self.listed[i] & 63)
