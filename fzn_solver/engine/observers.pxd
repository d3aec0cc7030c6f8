cimport cython
from cpython.ref cimport PyObject
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from fzn_solver.engine.base cimport Atom, vector
from fzn_solver.engine.brancher cimport Brancher, Observer
from fzn_solver.engine.store cimport Store

cdef enum:
    # Reading the clock costs as much as a short call. A prime keeps out of step with the search.
    CALLS_PER_SAMPLE = 61


cdef inline double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


@cython.final
cdef class Observers:
    cdef Store store
    cdef list observers
    cdef vector[PyObject*] on_failure
    cdef vector[PyObject*] on_learnt
    cdef vector[PyObject*] on_node
    cdef vector[PyObject*] on_solution
    cdef vector[PyObject*] on_restart
    cdef int calls
    cdef double started
    cdef double seconds

    cdef add(self, Observer observer)
    cdef remove(self, Observer observer)
    cdef void notify_solution(self) noexcept nogil
    cdef void notify_restart(self) noexcept nogil

    cdef inline void start_call(self) noexcept nogil:
        self.calls += 1
        if self.calls == CALLS_PER_SAMPLE:
            self.started = now()

    cdef inline void end_call(self) noexcept nogil:
        cdef double ended
        if self.calls == CALLS_PER_SAMPLE:
            self.calls = 0
            ended = now()
            # The sample holds one reading of the clock, which the other calls do not pay for.
            self.seconds += CALLS_PER_SAMPLE * (ended - self.started - (now() - ended))

    cdef inline bint ask(self, Brancher brancher, Atom* decision) noexcept nogil:
        self.start_call()
        cdef bint has_decision = brancher.decide(self.store, decision)
        self.end_call()
        return has_decision

    cdef inline void notify_node(self, Atom branch, bint is_refutation) noexcept nogil:
        cdef int i
        if self.on_node.empty():
            return
        self.start_call()
        for i in range(<int>self.on_node.size()):
            (<Observer>self.on_node[i]).on_node(self.store, branch, is_refutation)
        self.end_call()

    cdef inline void notify_failure(self, vector[int]& blamed) noexcept nogil:
        cdef int i
        self.start_call()
        for i in range(<int>self.on_failure.size()):
            (<Observer>self.on_failure[i]).on_failure(self.store, blamed.data(), blamed.size())
        self.end_call()

    cdef inline void notify_learnt(self, vector[Atom]& involved) noexcept nogil:
        cdef int i
        self.start_call()
        for i in range(<int>self.on_learnt.size()):
            (<Observer>self.on_learnt[i]).on_learnt(self.store, involved.data(), involved.size())
        self.end_call()
