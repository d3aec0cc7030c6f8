cimport cython

from fzn_solver.flatzinc.json_scanner cimport Scanner


# In the order of WORDS: a word's symbol is its place there.
cdef enum Word:
    W_VARIABLES, W_ARRAYS, W_CONSTRAINTS, W_OUTPUT, W_SOLVE
    W_A, W_ANN, W_ARGS, W_BOOL, W_DEFINED, W_DOMAIN, W_FLOAT, W_ID, W_INT, W_INTRODUCED
    W_METHOD, W_OBJECTIVE, W_RHS, W_SET, W_SET_OF_INT, W_STRING, W_TYPE, W_VAR_IS_INTRODUCED


@cython.final
cdef class Values:
    cdef Scanner scanner
    cdef list meanings
    cdef list scratch
    cdef Py_ssize_t longest

    cdef str name(self, int symbol, Py_ssize_t position)
    cdef int declare(self, int symbol, meaning, Py_ssize_t position) except -1
    cdef object reference(self, int symbol, Py_ssize_t position)
    cdef object value(self)
    cdef list array(self)
    cdef object scalar(self)
    cdef object ranges(self)
    cdef object float_ranges(self)
    cdef list terms(self, int depth)

    cdef object _meaning(self, int symbol)
    cdef tuple _range(self, bint of_floats)
    cdef object _bound(self, bint of_floats)
    cdef object _term(self, int depth)
    cdef object _object(self, int depth, bint in_annotation)
