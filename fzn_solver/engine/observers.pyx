"""The run's calls to its brancher and observers, and the time that they take."""

cimport cython

from fzn_solver.engine.brancher cimport ON_FAILURE, ON_LEARNT, ON_NODE, ON_RESTART, ON_SOLUTION


@cython.final
cdef class Observers:
    def __init__(self, Store store not None):
        self.store = store
        self.observers = []

    cdef add(self, Observer observer):
        self.observers.append(observer)
        seat(self)

    cdef remove(self, Observer observer):
        self.observers.remove(observer)
        seat(self)

    cdef void notify_solution(self) noexcept nogil:
        cdef int i
        for i in range(<int>self.on_solution.size()):
            (<Observer>self.on_solution[i]).on_solution(self.store)

    cdef void notify_restart(self) noexcept nogil:
        cdef int i
        cdef double started = now()
        for i in range(<int>self.on_restart.size()):
            (<Observer>self.on_restart[i]).on_restart(self.store)
        self.seconds += now() - started


cdef seat(Observers self):
    select(self.on_failure, self.observers, ON_FAILURE)
    select(self.on_learnt, self.observers, ON_LEARNT)
    select(self.on_node, self.observers, ON_NODE)
    select(self.on_solution, self.observers, ON_SOLUTION)
    select(self.on_restart, self.observers, ON_RESTART)


cdef select(vector[PyObject*]& selected, list observers, int event):
    cdef Observer observer
    selected.clear()
    for observer in observers:
        if observer.events & event:
            selected.push_back(<PyObject*>observer)
