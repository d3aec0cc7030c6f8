"""The flag through which another thread stops a solve."""

cimport cython

from fzn_solver.errors import Stopped


@cython.final
cdef class StopFlag:
    def request(self):
        self.raised = True

    @property
    def requested(self):
        return bool(self.raised)

    def check(self):
        # Compiled code never gives up the GIL by itself, and the requester needs it.
        with nogil:
            pass
        if self.raised:
            raise Stopped
