"""What happens when C++ runs out of memory outside a run, where nothing can catch that."""

cdef extern from "<exception>" namespace "std":
    void set_terminate(void (*handler)() noexcept nogil)

cdef object ending = None


def on_failed_allocation(end_process):
    global ending
    ending = end_process
    set_terminate(end)


cdef void end() noexcept nogil:
    with gil:
        ending()
