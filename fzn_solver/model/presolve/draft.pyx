"""The forms while presolve's rules work on them, with an index and a budget.

A rule may rely on the index only for the forms and roots that it has not itself changed.
"""

cimport cython

from fzn_solver.engine.base cimport Value
from fzn_solver.flatzinc.items cimport Constraint, Variable
from fzn_solver.model.domains cimport Node
from fzn_solver.model.forms cimport (
    DIFFERENT,
    EQUAL_TO,
    LESS_EQUAL,
    Disjunction,
    Membership,
    Term,
)

cdef enum:
    # A rule's budget. A step takes a few nanoseconds.
    LEAST_STEPS = 200000
    STEPS_BY_MENTION = 24
    STEPS_BY_CHECKPOINT = 100000

# Within this, no rule's arithmetic can overflow, and a sum's bounds fit 128 bits with ease.
cdef Value MODERATE = 1LL << 40


@cython.final
cdef class Draft:
    def __init__(self, source, list forms, ModelDomains domains not None, kept, checkpoint, known):
        self.forms, self.domains, self.variables = forms, domains, source.variables
        self.kept, self.checkpoint, self.known = kept, checkpoint, known
        self.sources, self.counts = [], {}
        self.is_minimising = source.sense == "minimize"
        self.objective = source.objective

    def index(self):
        cdef int place, i, first
        cdef Form form
        cdef Node* view
        cdef Usage* usage
        cdef set long_arrays = set()
        self.has_changed = False
        self.binary_clauses = self.disequalities = self.conditional_sums = 0
        self.inequalities = self.equations = 0
        self.usage.assign(self.domains.nodes.size(), Usage(0, NOWHERE, 0, False, False))
        self.mentions.clear()
        mention_value(self, self.kept, None)
        for i in range(<int>self.mentions.size()):
            self.usage[self.mentions[i]].is_kept = True
        self.gain = NOWHERE
        if type(self.objective) is Variable:
            view = self.domains.resolve((<Variable>self.objective).index)
            self.gain = 2 * view.parent + ((view.scale < 0) ^ self.is_minimising)
        self.mentions.clear()
        self.shapes.assign(len(self.forms), DROPPED)
        self.starts.assign(len(self.forms) + 1, 0)
        for place in range(len(self.forms)):
            if place % 2048 == 0:
                self.checkpoint()
            form, first = self.forms[place], self.mentions.size()
            if not form.is_dropped:
                self.shapes[place] = read_form(self, form, place, long_arrays)
            for i in range(first, <int>self.mentions.size()):
                usage = &self.usage[self.mentions[i]]
                usage.count += 1
                usage.places ^= place
            self.starts[place + 1] = self.mentions.size()

    def renew_budget(self, int rules=1):
        self.steps_left = rules * (LEAST_STEPS + STEPS_BY_MENTION * self.mentions.size())

    cdef int drop(self, int place) except -1:
        (<Form>self.forms[place]).is_dropped = True
        self.shapes[place] = DROPPED
        return 0

    cdef int put(self, int place, Form form) except -1:
        """Replace a form. A builtin's form takes over the origin."""
        if form.origin is None:
            form.origin = (<Form>self.forms[place]).origin
        form.simplified_at = 0
        self.forms[place] = form
        self.shapes[place] = OPAQUE
        return 0

    cdef int add(self, int place, Form form) except -1:
        """Add a form that stems from the one at `place`."""
        cdef int written = len(self.forms) - len(self.sources)
        if form.origin is None:
            form.origin = (<Form>self.forms[place]).origin
        self.sources.append(place if place < written else self.sources[place - written])
        self.forms.append(form)
        return 0

    cdef int note(self, str rule) except -1:
        self.counts[rule] = self.counts.get(rule, 0) + 1
        self.has_changed = True
        return 0

    cdef bint spend(self, long steps) except -1:
        """Whether the rule may go on."""
        self.steps += steps
        self.steps_left -= steps
        self.until_checkpoint -= steps
        if self.until_checkpoint < 0:
            self.until_checkpoint = STEPS_BY_CHECKPOINT
            self.checkpoint()
        return self.steps_left > 0

    cdef Range range_of(self, Linear form) noexcept:
        cdef Range total = Range(0, 0)
        cdef Wide at_low, at_high
        cdef Term* term
        cdef int i
        for i in range(<int>form.terms.size()):
            term = &form.terms[i]
            at_low = term.coefficient * self.domains.nodes[term.node].low
            at_high = term.coefficient * self.domains.nodes[term.node].high
            total.least += min(at_low, at_high)
            total.most += max(at_low, at_high)
        return total

    cdef bint read_binary_clause(self, int place, int* propositions) noexcept:
        """Whether the form says just that one of two propositions holds."""
        cdef int i
        cdef Range total
        cdef Wide weight
        if self.starts[place + 1] - self.starts[place] != 2:
            return False
        cdef Form form = <Form>self.forms[place]
        if self.shapes[place] == CLAUSE and not form.is_equivalence:
            propositions[0] = (<Disjunction>form).propositions[0]
            propositions[1] = (
                (<Disjunction>form).propositions[1] if self.is_hard(form) else form.condition ^ 1
            )
            return True
        if self.shapes[place] != SUM or not self.is_hard(form):
            return False
        cdef Linear linear = <Linear>form
        if linear.comparison != LESS_EQUAL:
            return False
        for i in range(2):
            if not self.domains.is_boolean(linear.terms[i].node):
                return False
        total = self.range_of(linear)
        for i in range(2):
            weight = linear.terms[i].coefficient
            if not total.most - max(weight, -weight) <= linear.constant < total.most:
                return False
            propositions[i] = 2 * linear.terms[i].node + (weight > 0)
        return True


cdef Form new_global(str name, tuple arguments, int line):
    return Form(Constraint(name, arguments, "", line))


cdef Shape read_form(Draft self, Form form, int place, set long_arrays) except *:
    cdef bint is_plain = True
    cdef int i, count, root = form.condition >> 1
    cdef Term* term
    cdef Shape shape
    if type(form) is Form:
        mention_value(self, form.origin.args, long_arrays)
        return GLOBAL
    if not self.is_hard(form):
        is_plain = mention(self, root)
    elif form.is_equivalence:
        is_plain = False
    if type(form) is Linear:
        shape, count = SUM, (<Linear>form).terms.size()
        is_plain &= is_moderate((<Linear>form).constant)
        for i in range(count):
            term = &(<Linear>form).terms[i]
            is_plain &= mention(self, term.node) & is_moderate(term.coefficient)
            is_plain &= term.node != root
        if count == 2 and self.is_hard(form):
            self.disequalities += (<Linear>form).comparison == DIFFERENT
            self.binary_clauses += self.domains.is_boolean(term.node)
        self.conditional_sums += not self.is_hard(form)
        self.inequalities += (<Linear>form).comparison == LESS_EQUAL and count >= 2
        self.equations += (<Linear>form).comparison == EQUAL_TO and self.is_hard(form)
    elif type(form) is Disjunction:
        shape, count = CLAUSE, (<Disjunction>form).propositions.size()
        for i in range(count):
            is_plain &= mention(self, (<Disjunction>form).propositions[i] >> 1)
            is_plain &= (<Disjunction>form).propositions[i] >> 1 != root
        self.binary_clauses += count if form.is_equivalence else count <= 2
    else:
        shape, count = SET, 1
        is_plain &= mention(self, (<Membership>form).node) and (<Membership>form).node != root
    if not is_plain or not count or not form.simplified_at:
        return OPAQUE
    if not self.is_hard(form):
        self.usage[root].definition = place
    return shape


cdef inline bint is_moderate(Wide number) noexcept:
    return -MODERATE <= number <= MODERATE


cdef inline bint mention(Draft self, int node) noexcept:
    """Whether the node is itself an open root of moderate size."""
    cdef Node* root = &self.domains.nodes[node]
    cdef int parent = root.parent
    if parent != node:
        parent = self.domains.resolve(node).parent
        root = &self.domains.nodes[parent]
    if root.low >= root.high:
        return False
    self.mentions.push_back(parent)
    return parent == node and -MODERATE <= root.low and root.high <= MODERATE


cdef int mention_value(Draft self, object value, set long_arrays) except -1:
    cdef long i, first = self.mentions.size()
    if type(value) is Variable:
        mention(self, (<Variable>value).index)
    elif type(value) is list:
        if long_arrays is not None and len(<list>value) > LONG_ARRAY:
            if id(value) in long_arrays:
                return 0
            long_arrays.add(id(value))
        for element in <list>value:
            if type(element) is Variable:
                mention(self, (<Variable>element).index)
            elif type(element) is not int:
                mention_value(self, element, long_arrays)
        if long_arrays is not None and len(<list>value) > LONG_ARRAY:
            for i in range(first, self.mentions.size()):
                self.usage[self.mentions[i]].is_shared = True
    elif isinstance(value, tuple):
        for element in value:
            mention_value(self, element, long_arrays)
    return 0
