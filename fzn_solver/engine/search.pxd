cimport cython

from fzn_solver.engine.analysis cimport Analysis
from fzn_solver.engine.observers cimport Observers
from fzn_solver.engine.base cimport Atom, Literal, Value, Var, vector
from fzn_solver.engine.clauses cimport Clauses
from fzn_solver.engine.debug_solution cimport DebugSolution
from fzn_solver.engine.explainer cimport Explainer
from fzn_solver.engine.fixpoint cimport Fixpoint
from fzn_solver.engine.store cimport Store

# A decision whose subtree is finished, and the level at which its negation was imposed.
cdef struct Refutation:
    Atom decision
    int level


@cython.final
cdef class Search:
    cdef readonly Store store
    cdef readonly Clauses clauses
    cdef readonly Fixpoint fixpoint
    cdef Explainer explainer
    cdef Analysis analysis
    cdef Observers observers
    cdef readonly DebugSolution debug_solution
    cdef vector[int] blamed
    cdef vector[Value] blamed_in  # by constraint: the failure that blamed it last

    cdef bint keeps_refutations
    cdef vector[Refutation] refutations
    # No backjump goes below this level, because refutations stand in it that no clause implies.
    cdef int floor
    cdef Atom branch
    cdef bint is_refutation
    cdef bint has_new_branch
    cdef bint is_at_solution
    cdef bint is_exhausted
    cdef vector[Literal] clause

    cdef Var objective
    cdef Value objective_floor
    cdef volatile Value required_bound  # by another thread
    cdef readonly Value objective_ceiling
    cdef bint has_objective
    # Solutions that agree on the projection count as one.
    cdef vector[Var] projection
    cdef vector[char] is_projected
    cdef Value projection_fixed
    cdef Value projection_level

    cdef int shared_handles  # those that other engines have too
    cdef vector[Atom] outbox  # nogoods, each ended by `no_atom`

    cdef Value failure_cutoff
    cdef Value node_cutoff
    cdef Value work_cutoff
    cdef Value tick_cutoff
    cdef Value ticks_spent  # outside the engine
    cdef double deadline  # by `now`, or 0
    cdef readonly Value nodes
    cdef readonly Value failures
    cdef readonly Value solutions
    cdef readonly Value restarts
    cdef readonly Value nogoods
    cdef readonly Value backjumps
    cdef readonly Value condensations
    cdef readonly int peak_depth
