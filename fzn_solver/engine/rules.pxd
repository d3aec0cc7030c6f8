# How a propagator derives one lower bound from others, in a form that `Cycles` can extrapolate.

from fzn_solver.engine.base cimport LIMIT, Value, Var, Wide, vector

cdef enum Shape:
    SUM  # weight * x >= constant + the sum of the weighted inputs, or else x >= ceiling
    LEAST  # x >= the least of the inputs
    SQUARE  # x >= weight * input ** 2
    ROOT  # weight * x ** 2 >= input

# In SQUARE and ROOT the weight is 1 or -1, and the handle that is squared has its sign or is 0.

cdef struct Input:
    Wide weight
    Var var

cdef struct Rule:
    Shape shape
    Wide weight
    Wide constant
    Value ceiling
    vector[Input] inputs


cdef inline void start_rule(Rule* rule, Shape shape, Wide weight, Wide constant) noexcept nogil:
    rule.shape = shape
    rule.weight = weight
    rule.constant = constant
    rule.ceiling = LIMIT
    rule.inputs.clear()


cdef inline void add_input(Rule* rule, Wide weight, Var x) noexcept nogil:
    cdef Input* term = &rule.inputs.emplace_back()
    term.weight = weight
    term.var = x
