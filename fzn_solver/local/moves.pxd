from fzn_solver.local.assignment cimport Assignment, Change


cdef bint move(Assignment state, Change change) noexcept nogil
