# cython: infer_types=True
"""Fixes variables where some best solution has them: by their locks, or as dominated."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Wide, vector
from cython.cimports.fzn_solver.model.forms import DIFFERENT, EQUAL_TO, Disjunction, Form, Linear
from cython.cimports.fzn_solver.model.presolve.draft import CLAUSE, DROPPED, NOWHERE, SUM, Draft
from cython.cimports.fzn_solver.model.presolve.locks import BOTH, FALL, RISE, Locks

#: A root's coefficient in a row.
Entry = cython.struct(coefficient=Value, row=cython.int)
#: A form as a sum that should not rise. A hard one has `slack` above its least value, and `excess`
#: below its greatest. A clause's false propositions are its terms.
Row = cython.struct(
    slack=Wide, excess=Wide, place=cython.int, is_exact=cython.bint, is_hard=cython.bint
)


def fix_by_dominance(draft: Draft) -> None:
    locks = Locks(draft)
    for root in range(draft.usage.size()):
        if draft.usage[root].count and locks.harms[root] != BOTH and not locks.is_defined[root]:
            node = draft.domains.nodes[root]
            fix(draft, root, node.high if locks.harms[root] == FALL else node.low)
            draft.note("dual_fixing")
    columns = Columns(draft, locks)
    for root in range(draft.usage.size()):
        if columns.is_comparable[root] and not columns.fix_if_dominated(root):
            break
    if draft.known is not None and draft.has_changed:
        for i in range(locks.order.size() - 1, -1, -1):
            draft.known.recompute(draft.forms[locks.order[i]], locks.defined[locks.order[i]])


@cython.cfunc
def fix(draft: Draft, root: cython.int, value: Value) -> cython.void:
    draft.domains.narrow(root, value, value)
    if draft.known is not None:
        draft.known.assign(root, value)


@cython.final
@cython.cclass
class Columns:
    """x dominates y if x can take over a unit of y, and no row gets worse."""

    draft: Draft
    locks: Locks
    is_comparable: vector[cython.char]
    starts: vector[cython.int]  # by root, in `entries`
    ends: vector[cython.int]
    entries: vector[Entry]
    rows: vector[Row]

    def __init__(self, draft: Draft, locks: Locks) -> None:
        self.draft, self.locks = draft, locks
        count = draft.usage.size()
        self.is_comparable.resize(count)
        for root in range(count):
            self.is_comparable[root] = (
                draft.usage[root].count > 0
                and not (draft.usage[root].is_shared or locks.is_defined[root])
                and not (draft.domains.is_fixed(root) or draft.domains.nodes[root].has_holes)
                and draft.usage[root].definition == NOWHERE
                and root != draft.gain >> 1
            )
        for place in range(draft.shapes.size()):
            if draft.shapes[place] != DROPPED and not self.is_row(place):
                for i in range(draft.starts[place], draft.starts[place + 1]):
                    self.is_comparable[draft.mentions[i]] = False
        self.starts.resize(count + 1)
        for root in range(count):
            size: cython.int = draft.usage[root].count if self.is_comparable[root] else 0
            self.starts[root + 1] = self.starts[root] + size
        self.ends = self.starts
        self.entries.resize(self.starts[count])
        for place in range(draft.shapes.size() if self.starts[count] else 0):
            for i in range(draft.starts[place], draft.starts[place + 1]):
                if self.is_comparable[draft.mentions[i]]:
                    self.add_row(place)
                    break

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_row(self, place: cython.int) -> cython.bint:
        shape = self.draft.shapes[place]
        return shape in (SUM, CLAUSE) and not (
            cython.cast(Form, self.draft.forms[place]).is_equivalence
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def enter(self, root: cython.int, coefficient: Value) -> cython.void:
        if self.is_comparable[root]:
            self.entries[self.ends[root]] = Entry(coefficient, self.rows.size())
            self.ends[root] += 1

    @cython.cfunc
    def add_row(self, place: cython.int) -> cython.void:
        draft = self.draft
        row = Row(0, 1, place, False, draft.is_hard(draft.forms[place]))
        if draft.shapes[place] == CLAUSE:
            clause = cython.cast(Disjunction, draft.forms[place])
            row.slack = clause.propositions.size() - 1
            for i in range(clause.propositions.size()):
                self.enter(clause.propositions[i] >> 1, 1 if clause.propositions[i] & 1 else -1)
            self.rows.push_back(row)
            return
        form = cython.cast(Linear, draft.forms[place])
        total, result = draft.range_of(form), self.locks.defined[place]
        row.slack, row.excess = form.constant - total.least, total.most - form.constant
        row.is_exact = form.comparison in (EQUAL_TO, DIFFERENT)
        row.is_hard &= form.comparison != DIFFERENT and result == NOWHERE
        sign: Value = 1
        for i in range(form.terms.size() if result != NOWHERE else 0):
            if form.terms[i].node == result:
                # Its result takes up any change, so only that result's locks matter.
                row.is_exact = False
                rises = (self.locks.harms[result] == RISE) == (form.terms[i].coefficient < 0)
                sign = 0 if not self.locks.harms[result] else 1 if rises else -1
        for i in range(form.terms.size() if sign else 0):
            self.enter(form.terms[i].node, sign * cython.cast(Value, form.terms[i].coefficient))
        self.rows.push_back(row)

    @cython.cfunc
    def fix_if_dominated(self, y: cython.int) -> cython.bint:
        """Looks among the roots of its shortest row. False once the budget is spent."""
        draft = self.draft
        first: cython.int = 0
        last: cython.int = 0
        for i in range(self.starts[y], self.ends[y]):
            place = self.rows[self.entries[i].row].place
            if first == last or draft.starts[place + 1] - draft.starts[place] < last - first:
                first, last = draft.starts[place], draft.starts[place + 1]
        for i in range(first, last):
            x = draft.mentions[i]
            if x != y and self.is_comparable[x] and self.makes_needless(x, y):
                if draft.known is not None:
                    room = draft.domains.nodes[x].high - draft.known.value(x)
                    shift = min(room, draft.known.value(y) - draft.domains.nodes[y].low)
                    draft.known.assign(x, draft.known.value(x) + shift)
                fix(draft, y, draft.domains.nodes[y].low)
                self.is_comparable[y] = False
                draft.note("dominated")
                break
        return draft.spend(last - first)

    @cython.cfunc
    def makes_needless(self, x: cython.int, y: cython.int) -> cython.bint:
        """If x dominates y, a best solution has y at its least or x at its greatest. In the second
        case too y is at its least, if a row forces that, or if x satisfies each row that needs y.
        """
        width: Wide = self.draft.domains.nodes[x].high - self.draft.domains.nodes[x].low
        i, j = self.starts[x], self.starts[y]
        is_forced: cython.bint = False
        is_needed: cython.bint = False
        is_dominated: cython.bint = True
        while is_dominated and (i < self.ends[x] or j < self.ends[y]):
            ours: cython.long = self.entries[i].row if i < self.ends[x] else self.rows.size()
            theirs: cython.long = self.entries[j].row if j < self.ends[y] else self.rows.size()
            row = cython.address(self.rows[min(ours, theirs)])
            a: Value = self.entries[i].coefficient if ours <= theirs else 0
            b: Value = self.entries[j].coefficient if theirs <= ours else 0
            i, j = i + (ours <= theirs), j + (theirs <= ours)
            is_dominated = a == b if row.is_exact else a <= b
            is_forced |= row.is_hard and a > 0 and a * width + b > row.slack
            is_needed |= row.is_exact or (b < 0 and not (row.is_hard and -a * width >= row.excess))
        self.draft.spend(i - self.starts[x] + j - self.starts[y])
        return is_dominated and (is_forced or not is_needed)
