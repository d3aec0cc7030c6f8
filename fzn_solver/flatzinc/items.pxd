cimport cython


@cython.final
cdef class Variable:
    cdef readonly str name
    cdef readonly int index
    cdef readonly int line
    cdef readonly bint is_bool
    cdef readonly bint is_introduced
    cdef public object domain


@cython.final
cdef class Constraint:
    cdef readonly str name
    cdef readonly tuple args
    cdef readonly str consistency
    cdef readonly int line
