# cython: infer_types=True
"""table[index - base] = result, for a table of constants."""

import cython
from cython.cimports.fzn_solver.engine.base import LIMIT, Value, Var, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import CHEAP, NO_TAG, Store

RAISED = cython.declare(cython.int, -1)
LOWERED = cython.declare(cython.int, -2)


@cython.final
@cython.cclass
class Table:
    """The constants, grouped by value. Many elements share one."""

    entries: vector[Value]
    by_value: vector[cython.int]  # the places of the entries
    group_starts: vector[cython.int]  # in `by_value`
    group_values: vector[Value]

    def __init__(self, entries: list[int]) -> None:
        self.entries = entries
        self.by_value = sorted(range(len(entries)), key=entries.__getitem__)
        for i in range(self.by_value.size()):
            value = self.entries[self.by_value[i]]
            if i == 0 or value != self.group_values.back():
                self.group_starts.push_back(i)
                self.group_values.push_back(value)
        self.group_starts.push_back(self.by_value.size())


@cython.final
@cython.cclass
class ConstantElement(Propagator):
    """The index lies within the table. A payload is the removed group, RAISED or LOWERED."""

    table: Table
    index: Var
    result: Var
    base: Value
    makes_holes: cython.bint
    supports: vector[cython.int]  # by group: the place in `by_value` that supported it last
    # The sizes after the last pass, which tell whether the next is needed.
    index_size: Value
    result_size: Value
    # In `by_value`: the entries before the first and after the last are out of the index.
    first: Value
    last: Value

    def __init__(
        self,
        store: Store,
        table: Table,
        index: Var,
        base: Value,
        result: Var,
        makes_holes: cython.bint,
    ) -> None:
        Propagator.__init__(self, store, CHEAP)
        self.table, self.index, self.base, self.result = table, index, base, result
        self.makes_holes = makes_holes
        self.last = table.by_value.size() - 1
        if makes_holes:
            self.supports = table.group_starts
        store.watch_domain(index, self.id, NO_TAG)
        store.watch_domain(result, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        index, result = self.index, self.result
        if store.is_fixed(index):
            store.retire(self.id)
            store.because_fixed(index)
            entry = self.table.entries[store.lb(index) - self.base]
            return store.fix(result, entry, store.reason(self.id))
        index_size: Value = store.size(index)
        has_lost_index: cython.bint = index_size != self.index_size
        result_size: Value = store.size(result)
        store.tick(FILTER_STEPS, 4 + self.table.entries.size() // 64)
        if not has_lost_index and result_size == self.result_size:
            return True
        if not self.makes_holes and not store.may_have_holes(result):
            return self.trim_ends(store)
        store.tick(FILTER_STEPS, 2 * index_size)
        least: Value = LIMIT
        most: Value = -LIMIT
        value = store.lb(index)
        while value <= store.ub(index):
            entry = self.table.entries[value - self.base]
            if store.contains(result, entry):
                least, most = min(least, entry), max(most, entry)
            else:
                store.because_not_equal(result, entry)
                if not store.remove(index, value, store.reason(self.id)):
                    return False
                index_size -= 1
            value = store.next_value(index, value)
        if not (
            store.set_lb(result, least, self.lazy(RAISED))
            and store.set_ub(result, most, self.lazy(LOWERED))
            and (not (has_lost_index and self.makes_holes) or self.remove_unsupported(store))
        ):
            return False
        if store.meaning[index].var >> 1 != store.meaning[result].var >> 1:
            store.write(cython.address(self.index_size), index_size)
            store.write(cython.address(self.result_size), store.size(result))
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def trim_ends(self, store: Store) -> cython.bint:
        """Against a result without holes, only the least and greatest entries can be unfit."""
        places, entries = self.table.by_value.data(), self.table.entries.data()
        for side in range(2):
            result, sign = self.result ^ side, 1 - 2 * side
            end = cython.address(self.last) if side else cython.address(self.first)
            i = end[0]
            while True:
                value = self.base + places[i]
                if store.contains(self.index, value):
                    entry = sign * entries[places[i]]
                    if entry >= store.lb(result):
                        break
                    store.because_at_least(result, entry + 1)
                    if not store.remove(self.index, value, store.reason(self.id)):
                        return False
                i += sign
            store.tick(FILTER_STEPS, sign * (i - end[0]))
            store.write(end, i)
            if not store.set_lb(result, entry, self.lazy(RAISED - side)):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def remove_unsupported(self, store: Store) -> cython.bint:
        places = self.table.by_value.data()
        for group in range(self.table.group_values.size()):
            value = self.table.group_values[group]
            if value >= store.ub(self.result):
                break
            if not store.contains(self.result, value) or store.contains(
                self.index, self.base + places[self.supports[group]]
            ):
                continue
            for i in range(self.table.group_starts[group], self.table.group_starts[group + 1]):
                if store.contains(self.index, self.base + places[i]):
                    self.supports[group] = i
                    break
            else:
                if not store.remove(self.result, value, self.lazy(group)):
                    return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        places, entries = self.table.by_value.data(), self.table.entries.data()
        if payload >= 0:
            for i in range(self.table.group_starts[payload], self.table.group_starts[payload + 1]):
                store.because_not_equal(self.index, self.base + places[i])
            return
        # Entries short of the bound are out: those short of the bound before need no more said.
        sign: Value = 1 if payload == RAISED else -1
        result = self.result if payload == RAISED else self.result ^ 1
        before, wanted = store.lb_then(result), store.wanted_lb(result)
        count: cython.long = self.table.by_value.size()
        store.because_at_least(result, before)
        for i in range(count):
            place = places[i if payload == RAISED else count - 1 - i]
            if sign * entries[place] >= wanted:
                break
            if sign * entries[place] >= before:
                store.because_not_equal(self.index, self.base + place)
