cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector


cdef struct Spelling:
    const unsigned char* text
    Py_ssize_t length


cdef struct Slot:
    uint32_t digest
    int symbol


@cython.final
cdef class Symbols:
    cdef vector[Spelling] spellings
    cdef vector[Slot] slots
    cdef list known_words

    cdef int intern(self, const unsigned char* text, Py_ssize_t length) except -1
    cdef int define(self, bytes word) except -1
    cdef str spelling(self, int symbol)

    cdef int _grow_table(self) except -1
