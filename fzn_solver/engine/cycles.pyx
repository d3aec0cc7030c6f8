"""Leaps over bounds that creep around a cycle, such as that of `x < y` and `y < x`.

The recorded steps suggest a handle x on the cycle, and the rules to apply. The proof is an
induction: if `x >= lb + stride * t` gives `x >= lb + stride * (t + 1)` for each t up to a horizon,
then x is past the last of those bounds. It rests on the rules alone, and not on the steps.
"""

cimport cython

from fzn_solver.engine.base cimport (
    CYCLE,
    DIFFERENCE,
    EAGER,
    LAZY,
    LIMIT,
    Cause,
    Wide,
    cause_of,
    make_reason,
    saturate,
    source_of,
)
from fzn_solver.engine.domains cimport Step
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.rules cimport LEAST, ROOT, SUM, add_input, start_rule
from fzn_solver.engine.store cimport HIGH_SIDE, Difference
from fzn_solver.engine.trends cimport follow_rule, steady

cdef enum:
    LEAST_RAISES = 3  # of a handle that may be on a cycle
    CREEPING_RAISES = 64
    INPUTS_BY_STEP = 64  # the budget, which keeps a look about as cheap as the steps were
    MOST_STRIDES = 4
    ASSUMED = 1  # the first derivation


@cython.final
cdef class Cycles:
    def __init__(self, Store store not None):
        self.store = store

    cdef Finding examine(self) noexcept nogil:
        """Look through `store.steps`, and raise a bound or fail if they go around a cycle."""
        cdef vector[Step]* steps = &self.store.steps
        cdef int i, most_raises = 0
        cdef Var x
        cdef bint has_leapt = False
        self.tallies.resize(self.store.handle_count())
        for i in range(<int>steps.size()):
            x = steps[0][i].var
            if not self.tallies[x].raises:
                self.raised.push_back(x)
            self.tallies[x].raises += 1
            most_raises = max(most_raises, self.tallies[x].raises)
        if most_raises >= LEAST_RAISES:
            self.links.resize(1)
            self.budget = INPUTS_BY_STEP * (steps.size() + INPUTS_BY_STEP)
            x = find_pivot(self)
            has_leapt = x >= 0 and try_strides(self, x)
        for i in range(<int>self.raised.size()):
            self.tallies[self.raised[i]] = Tally(0, 0, 0, 0, 0, 0)
        self.raised.clear()
        self.links.clear()
        self.leaps += has_leapt
        if has_leapt:
            return LEAPT
        return NOT_UNDERSTOOD if most_raises >= CREEPING_RAISES else NO_CREEP


cdef int link_of(Cycles self, Step step) noexcept nogil:
    """0 if the step's handle is not creeping, or its propagator has no rule for it."""
    cdef Tally* tally = &self.tallies[step.var]
    cdef int index = tally.first_link
    if tally.raises < LEAST_RAISES:
        return 0
    if cause_of(step.reason) == EAGER:
        step.reason.data = 0
    while index and (
        self.links[index].reason.tag != step.reason.tag
        or self.links[index].reason.data != step.reason.data
    ):
        index = self.links[index].next_link
        self.budget -= 1
    if not index:
        index = self.links.size()
        self.links.resize(index + 1)
        self.links[index].reason = step.reason
        self.links[index].next_link = tally.first_link
        tally.first_link = index
        describe(self.store, step.var, &self.links[index])
    self.budget -= self.links[index].rule.inputs.size()
    return index if self.links[index].is_described else 0


cdef void describe(Store store, Var x, Link* link) noexcept nogil:
    cdef Cause cause = cause_of(link.reason)
    cdef int start = store.premises.size(), source = source_of(link.reason), i
    cdef Difference* difference
    if cause == DIFFERENCE:
        difference = &store.differences[source]
        store.because_true(difference.condition)
        start_rule(&link.rule, SUM, 1, difference.offset)
        add_input(
            &link.rule, 1, difference.low if link.reason.data == HIGH_SIDE else difference.high ^ 1
        )
        link.is_described = x == (
            difference.high if link.reason.data == HIGH_SIDE else difference.low ^ 1
        )
    elif cause == EAGER or cause == LAZY:
        link.is_described = (<Propagator>store.slots[source].propagator).describe(
            store, x, link.reason.data, &link.rule
        )
    for i in range(start, <int>store.premises.size()):
        link.premises.push_back(store.premises[i])
    store.premises.resize(start)


cdef Var find_pivot(Cycles self) noexcept nogil:
    """Walk back from each step to the last that raised an input. What recurs is on a cycle."""
    cdef int place, link, i, moving, follower = 0
    cdef Var x, pivot = -1
    cdef Tally* tally
    cdef Rule* rule
    for place in range(<int>self.store.steps.size() - 1, 0, -1):
        x = self.store.steps[place].var
        tally = &self.tallies[x]
        if self.budget < 0 or tally.raises < LEAST_RAISES:
            continue
        if follower and tally.wanted_by != follower:
            continue
        link = link_of(self, self.store.steps[place])
        follower = place if link else 0
        if not link:
            continue
        rule = &self.links[link].rule
        moving = 0
        for i in range(<int>rule.inputs.size()):
            if self.tallies[rule.inputs[i].var].raises:
                self.tallies[rule.inputs[i].var].wanted_by = place
                moving += self.tallies[rule.inputs[i].var].raises >= LEAST_RAISES
        # A square moves on a curve. Where paths join, the whole cycle passes through x.
        if rule.shape == ROOT or moving > 1:
            tally.rank = max(tally.rank, 2 if rule.shape == ROOT else 1)
        tally.visits += 1
        if tally.visits > 1 and (pivot < 0 or tally.rank >= self.tallies[pivot].rank):
            pivot = x
    self.budget = INPUTS_BY_STEP * (self.store.steps.size() + INPUTS_BY_STEP)
    return pivot


cdef bint try_strides(Cycles self, Var x) noexcept nogil:
    """Rounding may repeat only after a longer stride: each failure suggests the next shorter."""
    cdef int first = 0, _attempt
    cdef Value stride = 1, longer
    cdef Trend last
    while self.store.steps[first].var != x:
        first += 1
    longer = saturate(<Wide>self.store.lb(x) - self.store.steps[first].bound)
    for _attempt in range(MOST_STRIDES):
        if induce(self, x, stride, first + 1):
            leap(self, self.store, x, stride)
            return True
        if stride > 1:
            last = self.derivations[self.tallies[x].derivation].trend
            longer = min(last.slope, saturate(<Wide>last.start - self.store.lb(x)))
        if longer <= 1 or longer == stride:
            break
        stride = longer
    return False


cdef bint induce(Cycles self, Var x, Value stride, int first) noexcept nogil:
    """Apply the steps' rules to the assumption, until they give x its next bound."""
    cdef int place, link
    cdef Value low = self.store.lb(x)
    cdef Step step
    cdef Trend* trend
    for place in range(<int>self.raised.size()):
        self.tallies[self.raised[place]].derivation = 0
    self.sources.clear()
    self.derivations.assign(ASSUMED + 1, Derivation(Trend(low, stride, 0, LIMIT, True), 0, 0, 0))
    self.tallies[x].derivation = ASSUMED
    for place in range(first, <int>self.store.steps.size()):
        if self.budget < 0:
            break
        step = self.store.steps[place]
        link = link_of(self, step)
        if link and derive(self, step.var, link) and step.var == x:
            trend = &self.derivations.back().trend
            if trend.curve >= 0 and trend.slope >= stride and trend.start >= <Wide>low + stride:
                return True
    return False


cdef bint derive(Cycles self, Var x, int link) noexcept nogil:
    cdef Rule* rule = &self.links[link].rule
    cdef int start = self.sources.size(), source, i
    cdef Var y
    cdef Trend trend
    cdef bint is_ready = True
    self.inputs.clear()
    for i in range(<int>rule.inputs.size()):
        y = rule.inputs[i].var
        source = self.tallies[y].derivation
        self.sources.push_back(source)
        self.inputs.push_back(
            self.derivations[source].trend if source else steady(self.store.lb(y))
        )
        if rule.shape == LEAST and not source and self.tallies[y].raises >= LEAST_RAISES:
            is_ready = False
    source = self.tallies[x].derivation
    if not (is_ready and follow_rule(rule, self.inputs.data(), &trend)) or (
        source and is_no_better(trend, self.derivations[source].trend)
    ):
        self.sources.resize(start)
        return False
    self.tallies[x].derivation = self.derivations.size()
    self.derivations.push_back(Derivation(trend, link, start, False))
    return True


cdef inline bint is_no_better(Trend new, Trend old) noexcept nogil:
    return new.start <= old.start and new.slope <= old.slope and new.curve <= old.curve


cdef void leap(Cycles self, Store store, Var x, Value stride) noexcept nogil:
    cdef Derivation last = self.derivations.back()
    cdef bint is_endless = last.trend.is_exact and last.trend.slope == stride
    cdef Reason closing = self.links[last.link].reason
    cdef int source = source_of(closing), constraint
    if cause_of(closing) == DIFFERENCE:
        constraint = store.differences[source].constraint
    else:
        constraint = store.slots[source].constraint
    if store.explaining:
        give_premises(self, store)
    if not is_endless:
        store.because_lb(x)
    cdef Reason reason = make_reason(CYCLE, constraint + 1, store.reason(0).data)
    if is_endless:
        store.fail(reason)
    else:
        store.set_lb(x, saturate(store.lb(x) + stride * (<Wide>last.trend.horizon + 1)), reason)


cdef void give_premises(Cycles self, Store store) noexcept nogil:
    """Those of the rules that the last derivation rests on, and their inputs that stood still."""
    cdef int index, source, i
    cdef Link* link
    self.derivations.back().is_needed = True
    for index in range(<int>self.derivations.size() - 1, ASSUMED, -1):
        if not self.derivations[index].is_needed:
            continue
        link = &self.links[self.derivations[index].link]
        for i in range(<int>link.premises.size()):
            store.because(link.premises[i])
        link.premises.clear()
        for i in range(<int>link.rule.inputs.size()):
            source = self.sources[self.derivations[index].first_source + i]
            self.derivations[source].is_needed = True
            if not source:
                store.because_lb(link.rule.inputs[i].var)
