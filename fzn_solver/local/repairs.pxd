from fzn_solver.local.assignment cimport Assignment, Change


cdef bint propose(Assignment state, int violated, Change* change) noexcept nogil
