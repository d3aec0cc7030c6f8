"""Being ready for C++ to run out of memory."""

cdef extern from "<exception>" namespace "std":
    void set_terminate(void (*handler)() noexcept nogil)
    void current_exception()

cdef object ending = None


def prepare_thread():
    """A thread's first use of exceptions takes memory, and the C library aborts if it gets none."""
    current_exception()


def on_failed_allocation(end_process):
    """For a failure outside a run, where nothing can catch it."""
    global ending
    ending = end_process
    set_terminate(end)
    prepare_thread()


cdef void end() noexcept nogil:
    with gil:
        ending()
