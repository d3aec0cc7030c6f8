cimport cython


@cython.final
cdef class StopFlag:
    cdef volatile int raised
