from fzn_solver.lp.matrix cimport Matrix


cdef void find_costs(Matrix matrix, int gain_form) noexcept
