# An operand that is a handle plus a constant, as `Builder.shifted` gives it.

from fzn_solver.engine.base cimport Value, Var, vector

cdef struct Shifted:
    Value offset
    Var var


cdef inline int load_shifted(vector[Shifted]* operands, list pairs) except -1:
    cdef Shifted operand
    operands.reserve(len(pairs))
    for operand.var, operand.offset in pairs:
        operands.push_back(operand)
    return 0
