"""Variables and constraints: the two things that a model has by the million."""

cimport cython


@cython.final
@cython.no_gc
cdef class Variable:
    def __init__(
        self, str name, int index, domain, bint is_bool=False, bint is_introduced=False, int line=0
    ):
        self.name = name
        self.index = index
        self.domain = domain
        self.is_bool = is_bool
        self.is_introduced = is_introduced
        self.line = line

    def __repr__(self):
        return self.name


@cython.final
@cython.no_gc
cdef class Constraint:
    def __init__(self, str name, tuple args, str consistency="", int line=0):
        self.name = name
        self.args = args
        self.consistency = consistency
        self.line = line

    def __repr__(self):
        return f"{self.name}{self.args}"
