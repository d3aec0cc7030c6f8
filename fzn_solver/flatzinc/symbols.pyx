# cython: boundscheck=False, wraparound=False
"""Numbers the names of a file: equal names have equal symbols, counted up without gaps."""

cimport cython
from libc.limits cimport INT_MAX
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp, memcpy
from libcpp.vector cimport vector

from fzn_solver.errors import InputError

cdef enum:
    FIRST_TABLE_SIZE = 256
    VACANT = -1


cdef inline uint32_t digest_of(const unsigned char* text, Py_ssize_t length) noexcept:
    cdef uint64_t odd_constant = 0x9E3779B97F4A7C15ULL
    cdef uint64_t state = length, word = 0
    cdef Py_ssize_t i
    while length >= 8:
        memcpy(&word, text, 8)
        state = (state ^ word) * odd_constant
        state ^= state >> 32
        text += 8
        length -= 8
    word = 0
    for i in range(length):
        word = word << 8 | text[i]
    state = (state ^ word) * odd_constant
    return ((state ^ state >> 32) * odd_constant) >> 32


@cython.final
cdef class Symbols:
    """A table with linear probing that stays at most half full."""

    def __init__(self):
        self.slots.assign(<size_t>FIRST_TABLE_SIZE, Slot(0, VACANT))
        self.known_words = []

    cdef int define(self, bytes word) except -1:
        """The symbol that `word` will have wherever it occurs."""
        cdef size_t count = self.spellings.size()
        cdef int symbol = self.intern(word, len(word))
        if self.spellings.size() > count:
            self.known_words.append(word)
        return symbol

    cdef str spelling(self, int symbol):
        cdef Spelling name = self.spellings[symbol]
        try:
            return (<const char*>name.text)[:name.length].decode("utf-8")
        except UnicodeDecodeError:
            return (<const char*>name.text)[:name.length].decode("latin-1")

    cdef int intern(self, const unsigned char* text, Py_ssize_t length) except -1:
        """Find or add a name. The table points into `text`, which must outlive it."""
        cdef uint32_t digest = digest_of(text, length)
        cdef size_t mask = self.slots.size() - 1
        cdef size_t at = digest & mask
        cdef Spelling known
        cdef int symbol
        while self.slots[at].symbol != VACANT:
            if self.slots[at].digest == digest:
                known = self.spellings[self.slots[at].symbol]
                if known.length == length and memcmp(known.text, text, length) == 0:
                    return self.slots[at].symbol
            at = (at + 1) & mask
        if self.spellings.size() == INT_MAX:
            raise InputError(f"the file has more names than the limit of {INT_MAX}")
        symbol = self.spellings.size()
        self.spellings.push_back(Spelling(text, length))
        self.slots[at] = Slot(digest, symbol)
        if 2 * self.spellings.size() > mask:
            self._grow_table()
        return symbol

    cdef int _grow_table(self) except -1:
        cdef vector[Slot] larger
        cdef Slot slot = Slot(0, VACANT)
        cdef size_t mask = 2 * self.slots.size() - 1
        cdef size_t at
        # With millions of names this outlasts a checkpoint's interval.
        with nogil:
            larger.resize(mask + 1, slot)
            for slot in self.slots:
                if slot.symbol != VACANT:
                    at = slot.digest & mask
                    while larger[at].symbol != VACANT:
                        at = (at + 1) & mask
                    larger[at] = slot
        self.slots.swap(larger)
        return 0
