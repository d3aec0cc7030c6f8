"""A table's rows, indexed by the value of each column. Many constraints share one."""

cimport cython

from fzn_solver.engine.sorting cimport sort_by_key

cdef long MOST_WORDS_FOR_EACH_ROW = 8


@cython.final
cdef class TableRows:
    """A rare value has a bitset only if those of its whole column fit in `most_words`.

    With `most_words` at 0, no value has one.
    """

    def __init__(self, list cells not None, int arity, long most_words):
        cdef int column
        self.count, self.arity = len(cells) // arity, arity
        self.words = (self.count + 63) // 64
        self.keys.resize(len(cells))
        self.first_keys.push_back(0)
        for column in range(arity):
            list_rows(self, cells, column)
        self.list_starts.push_back(self.listed.size())
        for column in range(arity):
            make_bitsets(self, column, most_words)


cdef int list_rows(TableRows self, list cells, long column) except -1:
    cdef vector[Value] values
    cdef vector[int] order
    cdef long i, row
    for row in range(self.count):
        values.push_back(cells[row * self.arity + column])
        order.push_back(row)
    sort_by_key(order.data(), self.count, values.data())
    for i in range(self.count):
        row = order[i]
        if i == 0 or values[row] != self.values.back():
            self.values.push_back(values[row])
            self.list_starts.push_back(self.listed.size())
        self.keys[row * self.arity + column] = self.values.size() - 1
        self.listed.push_back(order[i])
    self.first_keys.push_back(self.values.size())
    return 0


cdef int make_bitsets(TableRows self, int column, long most_words) except -1:
    cdef int key, first = self.first_keys[column], end = self.first_keys[column + 1]
    cdef bint all_fit = <long>(end - first) * self.words <= most_words
    for key in range(first, end):
        if all_fit or (
            most_words and self.rows_between(key, key) * MOST_WORDS_FOR_EACH_ROW >= self.words
        ):
            self.bit_starts.push_back(self.bits.size())
            self.bits.resize(self.bits.size() + self.words)
            self.mark_listed(key, key, self.bits.data() + self.bit_starts[key])
        else:
            self.bit_starts.push_back(-1)
    return 0
